"""Work kept between runs, found by the hash of all that it depends on."""
