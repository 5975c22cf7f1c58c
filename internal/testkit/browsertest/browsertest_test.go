package browsertest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// witness notes failures in place of failing.
type witness struct {
	testing.TB
	failures []string
}

func (w *witness) Errorf(format string, args ...any) {
	w.failures = append(w.failures, fmt.Sprintf(format, args...))
}

func TestPageErrorsFailTheTest(t *testing.T) {
	browser := New(t)
	for _, c := range []struct{ name, page, allow, want string }{
		{name: "clean", page: `<script>console.log("fine")</script>`},
		{name: "exception", page: `<script>throw new Error("thrown")</script>`, want: "thrown"},
		{name: "console", page: `<script>console.error("logged")</script>`, want: "logged"},
		{name: "request", page: `<img src="absent.png">`, want: "absent.png"},
		{name: "policy", page: `<meta http-equiv="Content-Security-Policy" content="default-src 'none'"><script>1</script>`, want: "Content Security Policy"},
		{name: "allowed", page: `<script>console.error("provoked")</script>`, allow: "provoked"},
	} {
		w := &witness{}
		t.Run(c.name, func(t *testing.T) {
			w.TB = t
			path := filepath.Join(t.TempDir(), "a page.html")
			require.NoError(t, os.WriteFile(path, []byte("<!doctype html>"+c.page+"<p>loaded</p>"), 0o600))
			p := browser.Tab(w)
			if c.allow != "" {
				p.AllowErrors(c.allow)
			}
			p.OpenFile(path)
			p.Wait(`document.querySelector("p")`)
			assert.Equal(t, "loaded", p.Text("p"))
			assert.Contains(t, strings.Join(p.Requests(), " "), "a%20page.html")
		})
		if c.want == "" {
			assert.Empty(t, w.failures, c.name)
		} else {
			assert.Contains(t, strings.Join(w.failures, "\n"), c.want, c.name)
		}
	}
}
