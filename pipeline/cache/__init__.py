"""Work that is kept between runs. It is found by the hash of all that it depends on."""
