"""Methods that choose sensor sites and rebuild a field from them."""
