package format

import "strings"

// Arrow says at which of its ends an arrow has a head.
type Arrow struct{ Forward, Backward bool }

// IsHeadless reports whether it stands for an undirected edge.
func (a Arrow) IsHeadless() bool { return a == Arrow{} }

// HoldsDelimiter tells the cells "a,b" from the name "Acme, Inc.".
func HoldsDelimiter(name string) bool {
	return strings.ContainsAny(name, "\t;|") || strings.Count(name, ",") > strings.Count(name, ", ")
}
