package columns

import (
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// AppendProperties appends each name and its value, in order of name. A text stands after its length,
// so {"a": "xy"} is the bytes 1 a 2 x y.
func AppendProperties(dst []byte, properties map[string]string) []byte {
	if len(properties) == 0 {
		return dst
	}
	names := make([]string, 0, 16)
	for name := range properties {
		names = append(names, name)
	}
	slices.Sort(names)
	for _, name := range names {
		dst = codec.AppendText(dst, name)
		dst = codec.AppendText(dst, properties[name])
	}
	return dst
}

// VisitProperties reads what [AppendProperties] wrote for an edge that has some.
func VisitProperties(data []byte, visit func(name, value string)) error {
	r, all := codec.Varints{Data: data}, string(data)
	text := func() string {
		size := len(r.Bytes())
		end := len(all) - len(r.Data)
		return all[end-size : end]
	}
	for len(r.Data) > 0 {
		visit(text(), text())
	}
	if r.Bad || len(data) == 0 {
		return codec.Damaged("the properties of an edge are missing or cut short")
	}
	return nil
}
