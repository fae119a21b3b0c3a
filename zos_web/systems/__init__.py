"""Systems, their parts and revisions, and the editor in which an expert builds them."""
