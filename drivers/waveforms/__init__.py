"""Instruments that send the whole waveform of an ultrasonic echo."""
