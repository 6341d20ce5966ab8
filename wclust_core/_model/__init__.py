"""The data model: methods and modes as tables, options, errors and the validated graph."""
