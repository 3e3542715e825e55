package codec

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Value ties a variable to its bytes, so that one description serves both to write and to read.
type Value struct {
	Write func(*Packer)
	Read  func(*Unpacker)
}

// Encode returns the value's bytes.
func (v Value) Encode() []byte {
	p := new(Packer).Reset()
	v.Write(p)
	return p.Bytes()
}

// Decode reads all of the data into the variable. what names it in an error.
func (v Value) Decode(data []byte, what string) error {
	u := new(Unpacker).Reset(data)
	v.Read(u)
	return u.Done(what)
}

// Int is a number within bounds.
func Int[T ~int | ~int64 | ~uint32](x *T, least, most int64) Value {
	return Value{
		Write: func(p *Packer) { p.Int(int64(*x)) },
		Read:  func(u *Unpacker) { *x = T(u.Int(least, most)) },
	}
}

// Bool is true or false.
func Bool(b *bool) Value {
	return Value{
		Write: func(p *Packer) { _ = p.enc.EncodeBool(*b) },
		Read: func(u *Unpacker) {
			var err error
			*b, err = u.dec.DecodeBool()
			u.Fail(err)
		},
	}
}

// Text is a string.
func Text(s *string) Value {
	return Value{
		Write: func(p *Packer) { p.Text(*s) },
		Read:  func(u *Unpacker) { *s = u.Text() },
	}
}

// List is an array of items.
func List[T any](list *[]T, item func(*T) Value) Value {
	return Value{
		Write: func(p *Packer) {
			p.Array(len(*list))
			for i := range *list {
				item(&(*list)[i]).Write(p)
			}
		},
		Read: func(u *Unpacker) {
			for n := u.Array(); n > 0 && u.err == nil; n-- {
				var x T
				item(&x).Read(u)
				*list = append(*list, x)
			}
		},
	}
}

// TextList is an array of strings.
func TextList(list *[]string) Value { return List(list, Text) }

// Map is a map from strings to items, written in the order of its keys. An empty one is read as nil.
func Map[M ~map[string]T, T any](m *M, item func(*T) Value) Value {
	return Value{
		Write: func(p *Packer) {
			p.Map(len(*m))
			for _, key := range slices.Sorted(maps.Keys(*m)) {
				p.Text(key)
				item(new((*m)[key])).Write(p)
			}
		},
		Read: func(u *Unpacker) {
			for n := u.Map(); n > 0 && u.err == nil; n-- {
				if *m == nil {
					*m = M{}
				}
				var x T
				key := u.Text()
				item(&x).Read(u)
				(*m)[key] = x
			}
		},
	}
}

// Field is a named value in a record.
type Field struct {
	Name string
	Value
	// Optional lets a record lack the field. Its variable then stays as it is.
	Optional bool
}

// NeededMark starts the name of a field without which a record cannot be understood.
const NeededMark = "!"

// Record is a map of fields, which can gain more in later versions. A reader skips a field that it
// does not know, unless the name starts with [NeededMark]: then it fails with [ErrNewerFormat].
// A field without Write is only read.
func Record(fields ...Field) Value {
	return Value{
		Write: func(p *Packer) {
			written := slices.DeleteFunc(slices.Clone(fields), func(f Field) bool { return f.Write == nil })
			p.Map(len(written))
			for _, f := range written {
				p.Text(f.Name)
				f.Write(p)
			}
		},
		Read: func(u *Unpacker) { readRecord(u, fields) },
	}
}

func readRecord(u *Unpacker, fields []Field) {
	seen := make([]bool, len(fields))
	for n := u.Map(); n > 0 && u.err == nil; n-- {
		name := u.Text()
		at := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name })
		switch {
		case at >= 0 && seen[at]:
			u.Fail(errors.New("a field stands twice"))
		case at >= 0:
			seen[at] = true
			fields[at].Read(u)
		case strings.HasPrefix(name, NeededMark):
			u.Fail(fmt.Errorf("%w: it needs the field %.40q; upgrade lcdb", ErrNewerFormat, name))
		default:
			u.skip()
		}
	}
	for i, f := range fields {
		if !seen[i] && !f.Optional {
			u.Fail(fmt.Errorf("the field %q is missing", f.Name))
		}
	}
}
