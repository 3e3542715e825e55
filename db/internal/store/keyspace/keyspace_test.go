package keyspace

import "testing"

func TestKeysAreThoseOfTheFormat(t *testing.T) {
	for want, got := range map[string][]byte{
		"cledger":                            Record("ledger"),
		"g\x06ledgerrings":                   LogEnd("ledger", "rings"),
		"d\x00\x00\x01\x02":                  Area(258).Key(nil),
		"d\x00\x00\x00\x01n\x00\x00\x00\x07": Area(1).Key(Numbered(Names, 7)),
		"u\x80\x00\x00\x01o":                 (FirstRun + 1).Key([]byte("o")),
	} {
		if string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
