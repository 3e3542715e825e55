package store

import (
	"bytes"
	"errors"
	"maps"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
)

// packer writes msgpack to memory, which cannot fail.
type packer struct {
	buf bytes.Buffer
	enc *msgpack.Encoder
}

func newPacker() *packer {
	p := &packer{}
	p.enc = msgpack.NewEncoder(&p.buf)
	return p
}

func (p *packer) array(n int)     { _ = p.enc.EncodeArrayLen(n) }
func (p *packer) mapOf(n int)     { _ = p.enc.EncodeMapLen(n) }
func (p *packer) int(x int64)     { _ = p.enc.EncodeInt(x) }
func (p *packer) text(s string)   { _ = p.enc.EncodeString(s) }
func (p *packer) binary(b []byte) { _ = p.enc.EncodeBytes(b) }

func (p *packer) textMap(m map[string]string) {
	p.mapOf(len(m))
	if len(m) == 0 {
		return
	}
	for _, key := range slices.Sorted(maps.Keys(m)) {
		p.text(key)
		p.text(m[key])
	}
}

// unpacker reads msgpack without trusting it: no length may pass the bytes that are left.
// After a fault it yields zero values, and done reports the fault.
type unpacker struct {
	data   []byte
	reader bytes.Reader
	dec    *msgpack.Decoder
	err    error
}

func (u *unpacker) reset(data []byte) *unpacker {
	u.data, u.err = data, nil
	u.reader.Reset(data)
	if u.dec == nil {
		u.dec = msgpack.NewDecoder(&u.reader)
	}
	return u
}

func unpack(data []byte) *unpacker { return new(unpacker).reset(data) }

func (u *unpacker) fail(err error) {
	if u.err == nil && err != nil {
		u.err = err
		u.reader.Reset(nil)
	}
}

var errLength = errors.New("a length is out of range")

func (u *unpacker) checked(n int, err error) int {
	u.fail(err)
	if n < 0 || n > u.reader.Len() {
		u.fail(errLength)
		return 0
	}
	return n
}

func (u *unpacker) array() int { return u.checked(u.dec.DecodeArrayLen()) }
func (u *unpacker) mapOf() int { return u.checked(u.dec.DecodeMapLen()) }

// arrayOf reads the header of an array that must have n items.
func (u *unpacker) arrayOf(n int) {
	if u.array() != n {
		u.fail(errLength)
	}
}

func (u *unpacker) int(least, most int64) int64 {
	x, err := u.dec.DecodeInt64()
	u.fail(err)
	if x < least || x > most {
		u.fail(errors.New("a number is out of range"))
		return least
	}
	return x
}

// binary returns a part of the data being read.
func (u *unpacker) binary() []byte {
	n := u.checked(u.dec.DecodeBytesLen())
	if u.err != nil {
		return nil
	}
	rest := u.data[len(u.data)-u.reader.Len():]
	u.reader.Reset(rest[n:])
	return rest[:n]
}

func (u *unpacker) text() string { return string(u.binary()) }

func (u *unpacker) textMap() map[string]string {
	var m map[string]string
	for n := u.mapOf(); n > 0 && u.err == nil; n-- {
		if m == nil {
			m = map[string]string{}
		}
		key := u.text()
		m[key] = u.text()
	}
	return m
}

// done returns an error that names what was being read, if it was not exactly well formed.
func (u *unpacker) done(what string) error {
	if u.reader.Len() > 0 {
		u.fail(errors.New("bytes are left over"))
	}
	if u.err != nil {
		return damaged("%s: %v", what, u.err)
	}
	return nil
}

// field is one entry of a record that is written as a map, so that later versions can add more.
type field struct {
	name  string
	write func(*packer)
	read  func(*unpacker)
}

func intField[T ~int | ~int64 | ~uint32](name string, x *T, least, most int64) field {
	return field{name, func(p *packer) { p.int(int64(*x)) }, func(u *unpacker) { *x = T(u.int(least, most)) }}
}

func boolField(name string, b *bool) field {
	return field{name, func(p *packer) { _ = p.enc.EncodeBool(*b) }, func(u *unpacker) {
		var err error
		*b, err = u.dec.DecodeBool()
		u.fail(err)
	}}
}

func textField(name string, s *string) field {
	return field{name, func(p *packer) { p.text(*s) }, func(u *unpacker) { *s = u.text() }}
}

func textMapField(name string, m *map[string]string) field {
	return field{name, func(p *packer) { p.textMap(*m) }, func(u *unpacker) { *m = u.textMap() }}
}

// listField is an array of items, each laid out by the field that item returns for it.
func listField[T any](name string, list *[]T, item func(*T) field) field {
	return field{name, func(p *packer) {
		p.array(len(*list))
		for i := range *list {
			item(&(*list)[i]).write(p)
		}
	}, func(u *unpacker) {
		for n := u.array(); n > 0 && u.err == nil; n-- {
			var x T
			item(&x).read(u)
			*list = append(*list, x)
		}
	}}
}

func textListField(name string, list *[]string) field {
	return listField(name, list, func(s *string) field { return textField("", s) })
}

func recordField(fields ...field) field {
	return field{"", func(p *packer) {
		p.mapOf(len(fields))
		for _, f := range fields {
			p.text(f.name)
			f.write(p)
		}
	}, func(u *unpacker) {
		if u.mapOf() != len(fields) {
			u.fail(errLength)
		}
		for _, f := range fields {
			if u.text() != f.name {
				u.fail(errors.New("a field is missing"))
			}
			f.read(u)
		}
	}}
}
