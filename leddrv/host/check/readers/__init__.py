"""One module a capture format. `detect.open_capture()` chooses between them."""
