package edgefile

import "strings"

// arrowKind says which edges an arrow stands for.
type arrowKind byte

const (
	forwardArrow arrowKind = iota
	backwardArrow
	twoWayArrow
	headlessArrow
)

// holdsDelimiter tells the cells "a,b" from the name "Acme, Inc.".
func holdsDelimiter(name string) bool {
	return strings.ContainsAny(name, "\t;|") || strings.Count(name, ",") > strings.Count(name, ", ")
}
