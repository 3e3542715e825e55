// Package format holds what the families of formats below it share: the clues by which they are recognized, and
// two ways to hand on edges that are not the rows of a table.
package format
