"""Pictures as standalone SVG, drawn from plain data. One picture serves the page, the download and the documents."""
