package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
)

// firefox speaks WebDriver BiDi. It subscribes to no event, so each message that comes answers the last command.
type firefox struct {
	ctx        context.Context
	connection *websocket.Conn
	page       string
}

func openFirefox(t *testing.T) tab {
	t.Helper()
	path, err := exec.LookPath("firefox-esr")
	if err != nil {
		path, err = exec.LookPath("firefox")
	}
	if err != nil {
		t.Skip("install Firefox to test the page in it")
	}
	profile := t.TempDir()
	ctx, stopClock := context.WithTimeout(context.WithoutCancel(t.Context()), 10*time.Minute)
	process := exec.CommandContext(ctx, path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	must(0, process.Start())
	f := &firefox{ctx: ctx}
	t.Cleanup(func() {
		if f.connection == nil || f.call("browser.close", object{}, nil) != nil {
			stopClock()
		}
		_ = process.Wait() // its status says nothing of the page
		stopClock()
	})

	var server struct {
		Port int `json:"ws_port"`
	}
	for ; server.Port == 0; time.Sleep(50 * time.Millisecond) {
		must(0, ctx.Err())
		text, _ := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json")) // it is there, whole, once Firefox listens
		_ = json.Unmarshal(text, &server)
	}
	f.connection, _, err = websocket.Dial(ctx, fmt.Sprintf("ws://127.0.0.1:%d/session", server.Port), nil) //nolint:bodyclose // Dial closes it
	must(0, err)
	f.connection.SetReadLimit(-1)
	var made struct{ Context string }
	must(0, errors.Join(f.call("session.new", object{"capabilities": object{}}, nil), f.call("browsingContext.create", object{"type": "tab"}, &made)))
	f.page = made.Context
	return tab{t, f}
}

func (f *firefox) call(method string, params object, result any) error {
	answer := struct {
		Error, Message string
		Result         any
	}{Result: result}
	err := cmp.Or(wsjson.Write(f.ctx, f.connection, object{"id": 1, "method": method, "params": params}), wsjson.Read(f.ctx, f.connection, &answer))
	if answer.Error != "" {
		return fmt.Errorf("%s: %s: %s", method, answer.Error, answer.Message)
	}
	return err
}

func (f *firefox) navigate(address string) error {
	return f.call("browsingContext.navigate", object{"context": f.page, "url": address, "wait": "complete"}, nil)
}

func (f *firefox) evaluate(script string) (string, error) {
	var outcome struct {
		Result           struct{ Value string }
		ExceptionDetails struct{ Text string }
	}
	err := f.call("script.evaluate", object{"expression": script, "target": object{"context": f.page}, "awaitPromise": false}, &outcome)
	if outcome.ExceptionDetails.Text != "" {
		err = errors.New(outcome.ExceptionDetails.Text)
	}
	return outcome.Result.Value, err
}

func (f *firefox) perform(device string, actions ...object) error {
	return f.call("input.performActions", object{"context": f.page, "actions": []object{{"type": device, "id": device, "actions": actions}}}, nil)
}

func (f *firefox) clickAt(x, y float64) error {
	return f.perform("pointer", object{"type": "pointerMove", "x": int(x), "y": int(y)}, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
}

func (f *firefox) typeKeys(keys string) error {
	special := map[string]string{kb.Tab: "\ue004", kb.Enter: "\ue007", kb.Escape: "\ue00c", kb.ArrowLeft: "\ue012", kb.ArrowDown: "\ue015"}
	var actions []object
	for _, key := range keys {
		value := cmp.Or(special[string(key)], string(key))
		actions = append(actions, object{"type": "keyDown", "value": value}, object{"type": "keyUp", "value": value})
	}
	return f.perform("key", actions...)
}

func (f *firefox) setViewport(width, height int) error {
	return f.call("browsingContext.setViewport", object{"context": f.page, "viewport": object{"width": width, "height": height}}, nil)
}
