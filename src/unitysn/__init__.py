"""An independent replication of UNITY (Rubin et al. 2015, arXiv:1507.01602)."""
