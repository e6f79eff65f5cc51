"""What belongs to one visitor: who they are, and what they have open, selected or half typed."""
