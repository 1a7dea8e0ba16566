//go:build ros

package rcl

// Pending counts the calls that await an answer.
func (c *Client[Request, Response]) Pending() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.pending)
}
