"""What the review page does to ink: proposals for one page, and a person's corrections to them."""
