package cab

import (
	"context"
	"fmt"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
)

// A browser's limit on connections is for all its tabs together, so copies of the page's
// link in one tab meet it too, without the cost of drawing 32 cabs.
func TestTheKeysWorkWithEveryPageOpenInOneBrowser(t *testing.T) {
	b := newBench(t)
	_, err := b.conn.Subscribe(wire.Subject("R1", wire.TopicDriver), func(msg *nats.Msg) { assert.NoError(t, msg.Respond(nil)) })
	require.NoError(t, err)
	l, err := Listen(t.Context(), ":0", "")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- l.Serve(ctx, b.cab) }()
	t.Cleanup(func() {
		stop()
		assert.NoError(t, <-served)
	})

	page := browsertest.New(t)
	page.AllowErrors("503")
	page.AllowErrors("favicon")
	page.Open(l.URLs()[0] + "page.css")
	open := func(n int) {
		browsertest.Eval[bool](page, fmt.Sprintf(`import("/link.js?%d").then((link) => {
			link.connect(() => {});
			(window.links ??= []).push(link);
			return true;
		})`, n))
	}
	for n := range maxViewers {
		open(n)
	}
	// No service speaks here, so a page that gets its frames finds the train silent.
	page.Wait(`links.every((link) => link.currentView().link === "silent")`)
	assert.Equal(t, make([]string, maxViewers), browsertest.Eval[[]string](page, `Promise.all(links.map((link) => link.send("driver", {press: ["RIC"]})))`))

	open(maxViewers)
	page.Wait(`links.some((link) => link.currentView().link === "full")`)
}
