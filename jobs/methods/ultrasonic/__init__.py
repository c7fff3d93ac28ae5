"""Working with an ultrasonic gauge that sends values or waveforms."""
