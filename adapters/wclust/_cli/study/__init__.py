"""`wclust study`: from files to a folder with tables, a record and a page."""
