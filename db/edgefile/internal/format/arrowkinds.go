package format

import "strings"

// ArrowKind says which edges an arrow stands for.
type ArrowKind byte

// The kinds of arrows.
const (
	ForwardArrow ArrowKind = iota
	BackwardArrow
	TwoWayArrow
	HeadlessArrow
)

// HoldsDelimiter tells the cells "a,b" from the name "Acme, Inc.".
func HoldsDelimiter(name string) bool {
	return strings.ContainsAny(name, "\t;|") || strings.Count(name, ",") > strings.Count(name, ", ")
}
