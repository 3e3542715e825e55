package table_test

import (
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

func TestRowsThatAreNoEdges(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: "from,to\na,b\nc,\nd,\n", want: "a>b (c) (d)", says: "f:3: 2 rows have no target"},
		{file: "from,to\nc,\na,b\n", Settings: scan.Settings{Live: true}, want: "a>b (c)", says: "f:2: to is empty"},
		{file: "from,to\nc,\n", Settings: scan.Settings{RequireTime: true, Time: scan.None}, kind: scan.ErrBadRow, says: "no target"},
		{file: "a,b,c\nx,y,\n", Settings: scan.Settings{Source: "a", Target: "b+c"}, kind: scan.ErrBadRow, says: "no target"},
		{file: "1 2\n2 1\n-1 -1\n\n", want: "1>2 2>1", says: "f:3: left out the last row"},
		{file: "1 2\n2 1\n-1\n", want: "1>2 2>1", says: "marks the end"},
		{file: "a -> b\nEND\n", want: "a>b", says: "marks the end"},
		{file: "3 3\n1 2\n2 3\n3 1\n0 0\n", want: "1>2 2>3 3>1", says: "marks the end"},
		{file: "1 2\n2 1\n0 0\n", want: "1>2 2>1 0>0"},
		{file: "5 0\n-1 -1\n2 1\n", want: "5>0 -1>-1 2>1"},
		{file: "-1 2\n-1 -1\n", want: "-1>2 -1>-1"},
		{file: "1 2\n-1 -1\n", Settings: scan.Settings{Header: new(bool)}, want: "1>2 -1>-1"},
		{file: "1 2\n-1 -1\n", Settings: scan.Settings{Live: true}, want: "1>2", says: "marks the end"},
		{file: "1 2\n2 -1\n-1 -1\n", Settings: scan.Settings{Live: true}, want: "1>2 2>-1 -1>-1"},
		{file: "1 2\n-1 -1\n2 1\n", Settings: scan.Settings{Live: true}, want: "1>2 -1>-1 2>1"},
		{file: "a b\nEND\nb a\n", kind: scan.ErrBadRow, says: "f:2:"},
		{file: "from,to\n,a\n,b\n", Settings: scan.Settings{SkipBadRows: true}, kind: scan.ErrBadFile, says: "no row can be read"},
	})
}

func TestHeadersOfFramesAndPairs(t *testing.T) {
	checkNoticedCases(t, []noticedCase{
		{file: ",0,1\n0,10,20\n1,20,30\n2,30,10\n", want: "10>20 20>30 30>10", says: "numbers of the rows"},
		{file: `"","V1","V2"` + "\n1,a,b\n2,b,c\n3,c,a\n", want: "a>b b>c c>a", says: `from "V1" to "V2"`},
		{file: "0,1\na,b\nb,a\n", want: "0>1 a>b b>a", says: "Options.Header"},
		{file: "txId1,txId2\n5,6\n", want: "5>6"},
		{file: "score,Gene B,Gene A\n5,x,y\n", want: "y>x", says: `from "Gene A" to "Gene B"`},
		{file: "n1,n2\nn2,n3\nn3,n1\n", want: "n1>n2 n2>n3 n3>n1"},
		{file: "x1,x2,y1,y2\n1,2,3,4\n", kind: scan.ErrAmbiguous, says: "Options.Header"},
		{file: "fromId|toId|createTime\n1|2|2020-03-01 10:00:00.120\n", want: "1>2@2020-03-01T10:00:00.12Z"},
		{file: "fromId|toId|createTime\n1|2|1583056800120\n", want: "1>2"},
	})
}
