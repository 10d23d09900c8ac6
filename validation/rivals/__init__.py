"""What hfsp is measured against: the paper's two rivals, other libraries, and a textbook sweep."""
