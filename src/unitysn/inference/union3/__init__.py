"""What UNITY1.5 needs beside the sampler that it shares with the 2015 model (docs/union3.md)."""
