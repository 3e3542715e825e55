package store

import (
	"slices"

	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
)

func (a Area) propertyKey(id columns.ID) []byte { return id.Append(a.key(propertyTable)) }

// appendProperties appends each name and its value, in order of name. A text stands after its length,
// so {"a": "xy"} is the bytes 1 a 2 x y.
func appendProperties(dst []byte, properties map[string]string) []byte {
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

// decodeProperties reads the properties of an edge that has some.
func decodeProperties(data []byte) (map[string]string, error) {
	properties := map[string]string{}
	r := codec.Varints{Data: data}
	for len(r.Data) > 0 {
		name := string(r.Bytes())
		properties[name] = string(r.Bytes())
	}
	if r.Bad || len(properties) == 0 {
		return nil, errPropertiesCutShort()
	}
	return properties, nil
}

func errPropertiesCutShort() error {
	return codec.Damaged("the properties of an edge are missing or cut short")
}
