package store

import (
	"cmp"
	"slices"

	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
)

func (a Area) propertyKey(id columns.ID) []byte { return id.Append(a.key(propertyTable)) }

// propertiesOfRow returns the properties of an edge that has some. get reads a key of the view's area.
func (v *View) propertiesOfRow(id columns.ID, sheets *columns.SheetReader, get func(key []byte) ([]byte, error)) (map[string]string, error) {
	if id.Serial > v.BuiltSerials {
		value, err := get(id.Append([]byte{byte(propertyTable)}))
		if err != nil {
			return nil, err
		}
		return decodeProperties(value)
	}
	properties, err := sheets.Properties(id)
	if len(properties) == 0 {
		return nil, cmp.Or(err, errPropertiesCutShort())
	}
	return properties, nil
}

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
