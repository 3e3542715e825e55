package edgefile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile"
)

func Example() {
	file := strings.NewReader("Sender;Receiver;Date;Amount\nA-1;B-2;31.05.2024;1.250,50\n")
	for e, err := range edgefile.NewReader(edgefile.Options{}, edgefile.Stream("export.csv", file)).Edges() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(e.From, e.To, e.Time, e.Amount)
	}
	// Output: A-1 B-2 2024-05-31 00:00:00 +0000 UTC 1250.50
}
