"""Generated example projects, deposited as a user would deposit them."""
