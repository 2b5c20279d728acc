"""Finding, opening and naming files, on disk or in archives."""
