"""Where bytes are kept: in the data folder or in a bucket. Nothing here touches the database."""
