package cli

import (
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheCommandOfAServedFileAsksTheSame(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "it's.txt"), []byte("x;y;at;kind;memo\na b;#c;1;t;one\n#c;a b;2;t;two\na b;d;3;t;$one\nd;a b;4;t;two\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "v.csv"), []byte("name,risk\n#c,9\nd,9\n"), 0o600))
	address := serve(t, dir, "it's.txt", "--no-token", "--source", "x", "--target", "y", "--time", "at", "--time-unit", "h", "--delimiter", ";",
		"--no-comments", "--label-column", "kind", "--define", "late=at > 3", "--vertices", "v.csv", "--graph", "g")
	question := url.Values{"k": {"2"}, "through": {"a b"}, "where": {`memo != "$one"`}, "through_where": {"risk > 5"}, "window": {"2"}}
	get := func(route, more string) string {
		response, err := http.Get(address + "/api/graphs/g/" + route + "?" + question.Encode() + more)
		must(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		must(t, err)
		return string(body)
	}
	var answer struct{ Command string }
	must(t, json.Unmarshal([]byte(get("command", "&command=count")), &answer))
	want := `{"total":1,"by_length":{"2":1},"complete":true}` + "\n"
	if served, run := get("count", ""), output(t, dir, "sh", "-c", answer.Command+" --format json"); served != want || !strings.HasSuffix(run, want) {
		t.Errorf("the server says %s, and %s says %s", served, answer.Command, run)
	}
}

func TestAServerLetsInOnlyThoseWithItsToken(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("LCDB_TOKEN", "")
	run(t, "load", filepath.Join(dir, "g"), "../../../examples/dependencies.txt")
	guarded, token, _ := strings.Cut(serve(t, dir, "g"), "/?")
	public := serve(t, dir, "g", "--no-token")
	const add = "/api/graphs/default/add"
	for _, c := range []struct {
		method, address string
		status          int
	}{
		{"GET", guarded + "/api/graphs", 401}, {"POST", guarded + add, 401}, {"POST", guarded + "/api/backup", 401}, {"GET", guarded + "/api/graphs?token=x", 401},
		{"GET", guarded + "/?" + token, 200}, {"GET", guarded + "/api/graphs/default/count?" + token + "&k=2", 200}, {"POST", guarded + add + "?" + token, 200},
		{"GET", public + "/api/graphs/default/vertex?name=new", 200}, {"POST", public + add, 403}, {"POST", public + "/api/backup", 403},
	} {
		request, err := http.NewRequestWithContext(t.Context(), c.method, c.address, strings.NewReader(`{"edges":[{"from":"new","to":"new"}]}`))
		must(t, err)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		must(t, response.Body.Close())
		if response.StatusCode != c.status {
			t.Errorf("%s %s: status %d, want %d", c.method, c.address, response.StatusCode, c.status)
		}
	}
}
