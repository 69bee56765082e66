"""The way of bytes in and out: uploads, storage, downloads."""
