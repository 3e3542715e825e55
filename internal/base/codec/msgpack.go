package codec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Packer writes msgpack to memory, which cannot fail. The zero value is ready for Reset.
type Packer struct {
	buf bytes.Buffer
	enc *msgpack.Encoder
}

// Reset starts a new value.
func (p *Packer) Reset() *Packer {
	p.buf.Reset()
	if p.enc == nil {
		p.enc = msgpack.NewEncoder(&p.buf)
	}
	return p
}

// Bytes returns what has been written, valid until the next Reset.
func (p *Packer) Bytes() []byte { return p.buf.Bytes() }

// Array starts an array of n items.
func (p *Packer) Array(n int) { _ = p.enc.EncodeArrayLen(n) }

// Map starts a map of n keys, each followed by its value.
func (p *Packer) Map(n int) { _ = p.enc.EncodeMapLen(n) }

// Int writes a number.
func (p *Packer) Int(x int64) { _ = p.enc.EncodeInt(x) }

// Text writes a string.
func (p *Packer) Text(s string) { _ = p.enc.EncodeString(s) }

// Binary writes bytes, which must not be nil.
func (p *Packer) Binary(b []byte) { _ = p.enc.EncodeBytes(b) }

// TextMap writes a map in the order of its keys.
func (p *Packer) TextMap(m map[string]string) {
	p.Map(len(m))
	if len(m) == 0 {
		return
	}
	for _, key := range slices.Sorted(maps.Keys(m)) {
		p.Text(key)
		p.Text(m[key])
	}
}

// Unpacker reads what a [Packer] wrote. After a fault it yields zero values, and Done reports the
// fault. The zero value is ready for Reset.
type Unpacker struct {
	data   []byte
	reader bytes.Reader
	dec    *msgpack.Decoder
	err    error
}

// Reset starts to read a value.
func (u *Unpacker) Reset(data []byte) *Unpacker {
	u.data, u.err = data, nil
	u.reader.Reset(data)
	if u.dec == nil {
		u.dec = msgpack.NewDecoder(&u.reader)
	}
	return u
}

// Fail ends the reading, unless err is nil. The first fault is kept.
func (u *Unpacker) Fail(err error) {
	if u.err == nil && err != nil {
		u.err = err
		u.reader.Reset(nil)
	}
}

var errLength = errors.New("a length is out of range")

func (u *Unpacker) checkedLength(n int, err error) int {
	u.Fail(err)
	if n < 0 || n > u.reader.Len() {
		u.Fail(errLength)
		return 0
	}
	return n
}

// Array reads the start of an array, and returns its number of items.
func (u *Unpacker) Array() int { return u.checkedLength(u.dec.DecodeArrayLen()) }

// Map reads the start of a map, and returns its number of keys.
func (u *Unpacker) Map() int { return u.checkedLength(u.dec.DecodeMapLen()) }

// ArrayOf reads the start of an array that must have n items.
func (u *Unpacker) ArrayOf(n int) {
	if u.Array() != n {
		u.Fail(errLength)
	}
}

// Int reads a number that must lie within bounds.
func (u *Unpacker) Int(least, most int64) int64 {
	x, isRead := u.commonInt()
	if !isRead {
		var err error
		x, err = u.dec.DecodeInt64()
		u.Fail(err)
	}
	if x < least || x > most {
		u.Fail(errors.New("a number is out of range"))
		return least
	}
	return x
}

// commonInt reads a number that is not negative, unless the data is about to end. That takes a third of the library's
// time, which counts because every reader beside a writer decodes a log.
func (u *Unpacker) commonInt() (x int64, isRead bool) {
	rest, size := u.data[len(u.data)-u.reader.Len():], 0
	switch {
	case len(rest) <= 8:
		return 0, false
	case rest[0] <= msgpcode.PosFixedNumHigh:
		x = int64(rest[0])
	case msgpcode.Uint8 <= rest[0] && rest[0] <= msgpcode.Uint64:
		size = 1 << (rest[0] - msgpcode.Uint8)
		x = int64(binary.BigEndian.Uint64(rest[1:]) >> (64 - 8*size))
	default:
		return 0, false
	}
	u.reader.Reset(rest[1+size:])
	return x, true
}

// Binary reads bytes or a string, and returns them as a part of the data being read.
func (u *Unpacker) Binary() []byte { return u.take(u.checkedLength(u.dec.DecodeBytesLen())) }

func (u *Unpacker) take(n int) []byte {
	if u.err != nil {
		return nil
	}
	rest := u.data[len(u.data)-u.reader.Len():]
	u.reader.Reset(rest[n:])
	return rest[:n]
}

// Text reads a string.
func (u *Unpacker) Text() string { return string(u.Binary()) }

// skip passes over any one value. Unlike the library's Skip it neither recurses nor allocates, so
// that no nesting and no claimed length can harm it.
func (u *Unpacker) skip() {
	for pending := 1; pending > 0 && u.err == nil; pending-- {
		switch code, err := u.dec.PeekCode(); {
		case err != nil:
			u.Fail(err)
		case msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32:
			pending += u.Array()
		case msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32:
			pending += 2 * u.Map()
		case msgpcode.IsString(code) || msgpcode.IsBin(code):
			u.Binary()
		case msgpcode.IsExt(code):
			_, n, err := u.dec.DecodeExtHeader()
			u.take(u.checkedLength(n, err))
		default:
			u.Fail(u.dec.Skip())
		}
	}
}

// Done returns an error that names what was being read, if it was not exactly well formed.
func (u *Unpacker) Done(what string) error {
	if u.reader.Len() > 0 {
		u.Fail(errors.New("bytes are left over"))
	}
	switch {
	case u.err == nil:
		return nil
	case errors.Is(u.err, ErrNewerFormat):
		return fmt.Errorf("%s: %w", what, u.err)
	}
	return Damaged("%s: %v", what, u.err)
}
