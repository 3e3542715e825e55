package codec

import "encoding/binary"

// Varints reads numbers off the front of Data. After a fault it yields zeros, and Bad is set.
type Varints struct {
	Data []byte
	Bad  bool
}

// Unsigned reads what [binary.AppendUvarint] wrote.
func (r *Varints) Unsigned() uint64 {
	if len(r.Data) > 0 && r.Data[0] < 0x80 {
		x := r.Data[0]
		r.Data = r.Data[1:]
		return uint64(x)
	}
	x, n := binary.Uvarint(r.Data)
	if n <= 0 {
		r.Data, r.Bad = nil, true
		return 0
	}
	r.Data = r.Data[n:]
	return x
}

// Signed reads what [binary.AppendVarint] wrote.
func (r *Varints) Signed() int64 {
	x := r.Unsigned()
	return int64(x>>1) ^ -int64(x&1)
}

// Length reads a count of things that each take at least one of the remaining bytes.
func (r *Varints) Length() int {
	n := r.Unsigned()
	if n > uint64(len(r.Data)) {
		r.Data, r.Bad = nil, true
		return 0
	}
	return int(n)
}

// Bytes reads what [AppendText] wrote, and returns it as a part of Data.
func (r *Varints) Bytes() []byte {
	n := r.Length()
	text := r.Data[:n]
	r.Data = r.Data[n:]
	return text
}

// AppendText appends a text after its length.
func AppendText(dst []byte, text string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}
