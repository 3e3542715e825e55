package codec

import (
	"bytes"
	"errors"
	"testing"
)

func raw(data string) Value { return Value{Write: func(p *Packer) { p.buf.WriteString(data) }} }

func TestARecordSkipsWhatItDoesNotKnowUnlessThatIsNeeded(t *testing.T) {
	deep := string(bytes.Repeat([]byte{0x91}, 1<<20)) + "\x01"
	for name, c := range map[string]struct {
		extra Field
		want  error
	}{
		"text":           {Field{Name: "new", Value: Text(new("x"))}, nil},
		"record":         {Field{Name: "new", Value: Record(Field{Name: "!a", Value: TextList(&[]string{"b"})})}, nil},
		"nil and float":  {Field{Name: "new", Value: raw("\x92\xc0\xcb12345678")}, nil},
		"extension":      {Field{Name: "new", Value: raw("\xd5\x07ab")}, nil},
		"deep nesting":   {Field{Name: "new", Value: raw(deep)}, nil},
		"needed":         {Field{Name: "!new", Value: Bool(new(true))}, ErrNewerFormat},
		"claimed length": {Field{Name: "new", Value: raw("\xdd\x7f\xff\xff\xff")}, ErrDamaged},
		"twice":          {Field{Name: "size", Value: Int(new(8), 0, 9)}, ErrDamaged},
	} {
		data := Record(c.extra, Field{Name: "size", Value: Int(new(7), 0, 9)}).Encode()
		size, label := 0, "kept"
		reader := Record(Field{Name: "size", Value: Int(&size, 0, 9)}, Field{Name: "label", Value: Text(&label), Optional: true})
		err := reader.Decode(data, "it")
		if !errors.Is(err, c.want) || (err == nil && (size != 7 || label != "kept")) {
			t.Errorf("%s: %d, %q, %v", name, size, label, err)
		}
	}
}

func TestARecordMustHaveItsFields(t *testing.T) {
	if err := Record(Field{Name: "size", Value: Int(new(0), 0, 9)}).Decode(Record().Encode(), "it"); !errors.Is(err, ErrDamaged) {
		t.Error(err)
	}
}
