package intern

import "github.com/lcdb-go/lcdb/internal/text/decimal"

// Names numbers the names of vertices in the order in which they first appear, and keeps them. The zero value is empty.
type Names struct {
	names nameList
	ids   map[string]uint32
	// byValue holds the id plus one of names that are small numbers, as most names in large files
	// are. It is far quicker than the map, and grows only in step with the number of names.
	byValue []uint32
	// mapped is set once a number has gone into the map because byValue did not reach it.
	mapped bool
}

// ID returns a name's number and whether the name is new.
func (in *Names) ID(name string) (id uint32, fresh bool) {
	value, isNumber := SmallNumber(name)
	if isNumber && value < len(in.byValue) && in.byValue[value] != 0 {
		return in.byValue[value] - 1, false
	}
	direct := isNumber && value < 1<<21+8*in.names.len()
	known := false
	if !isNumber || in.mapped {
		id, known = in.ids[name]
	}
	if !known {
		id = uint32(in.names.len())
		name = in.names.add(name)
	}
	switch {
	case direct:
		if value >= len(in.byValue) {
			in.byValue = append(in.byValue, make([]uint32, value+1-len(in.byValue))...)
		}
		in.byValue[value] = id + 1
	case !known:
		if in.ids == nil {
			in.ids = map[string]uint32{}
		}
		in.ids[name], in.mapped = id, in.mapped || isNumber
	}
	return id, !known
}

// Find is ID without adding the name.
func (in *Names) Find(name string) (id uint32, isKnown bool) {
	if value, isNumber := SmallNumber(name); isNumber && value < len(in.byValue) && in.byValue[value] != 0 {
		return in.byValue[value] - 1, true
	}
	id, isKnown = in.ids[name]
	return id, isKnown
}

// Known appends the id plus one of each name that byValue holds, and zero for the others.
// Its reads overlap, whereas ID would wait for each in turn once they no longer fit in the cache.
func (in *Names) Known(dst []uint32, names []string) []uint32 {
	start := len(dst)
	for _, name := range names {
		value, isNumber := SmallNumber(name)
		if !isNumber {
			value = len(in.byValue)
		}
		dst = append(dst, uint32(value))
	}
	for i, value := range dst[start:] {
		dst[start+i] = 0
		if int(value) < len(in.byValue) {
			dst[start+i] = in.byValue[value]
		}
	}
	return dst
}

// Len returns the number of names.
func (in *Names) Len() int { return in.names.len() }

// All returns the names in order.
func (in *Names) All() []string { return in.names.all() }

// SmallNumber parses up to nine digits without a leading zero.
func SmallNumber(name string) (value int, ok bool) {
	if len(name) == 0 || len(name) > 9 || (name[0] == '0' && len(name) > 1) {
		return 0, false
	}
	if short, ok := decimal.Short(name); ok {
		return int(short), true
	}
	for i := range len(name) {
		digit := name[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = 10*value + int(digit)
	}
	return value, true
}
