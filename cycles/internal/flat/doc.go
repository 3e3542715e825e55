// Package flat holds graphs in flat arrays, and the small tools that all searches share.
// Parallel edges count as one, so an Edge stands for a pair of vertices.
package flat
