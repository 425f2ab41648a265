"""Reports and tables, written from the results of the stages. They compute nothing new."""
