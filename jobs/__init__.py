"""What a person does with a job. The only writer to the store."""
