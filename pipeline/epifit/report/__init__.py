"""Reports and tables, written from the records of the stages. They compute nothing new."""
