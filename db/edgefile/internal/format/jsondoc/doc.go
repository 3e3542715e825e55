// Package jsondoc reads JSON Lines, and finds the table or the graph in a JSON document.
package jsondoc
