"""`[[pin_plate]]`: a plate that a pin bears on."""
