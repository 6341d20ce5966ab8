"""Speed and memory, measured against peers; and the reproduction of the paper."""
