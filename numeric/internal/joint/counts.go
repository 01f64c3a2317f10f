package joint

// Counts returns, for a state of a chain that Times made, how many of the copies are in each of their own states.
func (c *Chain) Counts(state int) []int { return c.counts[state] }
