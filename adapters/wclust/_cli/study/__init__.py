"""`wclust study`: from files to a folder with tables, a record and a page.

`command` turns the flags into a `record`, from which `plan` prepares the work and `findings`
does it. `page` shows the results. A rerun starts from a saved record instead of the flags.
"""
