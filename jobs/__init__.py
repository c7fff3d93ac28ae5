"""What a person does with a job. Every record is written from here."""
