// Package lens turns stored edges into the links that a query's search sees: it filters, labels and merges them.
package lens
