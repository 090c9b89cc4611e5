"""One module for each lab of `pagelab lab`, with the guest program that its checks run."""
