// Sums
