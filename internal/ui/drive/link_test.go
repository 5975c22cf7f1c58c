package drive_test

import (
	"context"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vialibera/vialibera/internal/service/bus"
	"github.com/vialibera/vialibera/internal/service/server"
	"github.com/vialibera/vialibera/internal/service/wire"
	"github.com/vialibera/vialibera/internal/testkit/browsertest"
	"github.com/vialibera/vialibera/internal/ui/cab"
	"github.com/vialibera/vialibera/supervisor"
)

// cable forwards TCP, and can fail as a real link does.
type cable struct {
	address string
	// flowing is held for writing while the cable is stalled.
	flowing sync.RWMutex

	mu        sync.Mutex
	unplugged bool
	ends      []net.Conn
}

func newCable(t *testing.T, toURL string) *cable {
	t.Helper()
	to, err := url.Parse(toURL)
	require.NoError(t, err)
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	c := &cable{address: l.Addr().String()}
	t.Cleanup(func() {
		assert.NoError(t, l.Close())
		c.plug(false)
	})
	go func() {
		for near, err := l.Accept(); err == nil; near, err = l.Accept() {
			c.join(near, to.Host)
		}
	}()
	return c
}

func (c *cable) join(near net.Conn, address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unplugged {
		_ = near.Close()
		return
	}
	far, err := new(net.Dialer).DialContext(context.Background(), "tcp", address)
	if err != nil {
		_ = near.Close()
		return
	}
	c.ends = append(c.ends, near, far)
	for _, way := range [][2]net.Conn{{near, far}, {far, near}} {
		go func() {
			_, _ = io.Copy(stallingWriter{way[0], &c.flowing}, way[1])
			_ = way[0].Close()
		}()
	}
}

func (c *cable) plug(in bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unplugged = !in
	for _, end := range c.ends {
		_ = end.Close()
	}
	c.ends = nil
}

type stallingWriter struct {
	to      io.Writer
	flowing *sync.RWMutex
}

func (w stallingWriter) Write(p []byte) (int, error) {
	w.flowing.RLock()
	defer w.flowing.RUnlock()
	return w.to.Write(p)
}

// showsNothing checks, at one instant, that the page names the fault and keeps no trace of the last state.
func (d cabPage) showsNothing(t *testing.T, link, title string) {
	t.Helper()
	d.Wait(`document.body.dataset.link === "` + link + `" && (window.seen = {
		curtain: document.getElementById("curtain").innerText,
		lit: String(document.querySelectorAll(".lit, .due, #curves .curve").length),
		figures: ["speed", "mode", "permitted", "target"].map((id) => document.getElementById(id).textContent).join(),
		needle: document.getElementById("needle").getAttribute("display"),
	})`)
	assert.Equal(t, map[string]string{"curtain": title, "lit": "0", "figures": "– –,– –,–,–", "needle": "none"},
		browsertest.Eval[map[string]string](d.Page, "window.seen"))
}

func testLinkLost(t *testing.T, browser *browsertest.Page) {
	const expiry = 1200 * time.Millisecond
	run := startRun(t, "")
	run.hold()
	link := newCable(t, run.url)
	d := openCabPage(t, browser, "http://"+link.address)
	d.AllowErrors("net::ERR_")
	d.lit("lamps", "scmt")

	// Cut without a word. The train is supervised and braked meanwhile.
	link.flowing.Lock()
	resume := sync.OnceFunc(link.flowing.Unlock)
	defer resume()
	d.showsNothing(t, "lost", "LINK LOST")
	d.Screenshot("cab-link-lost")
	run.runToAlarm()
	run.await(func(s state) bool { return s.Simulator.Paused })
	run.runToAlarm()
	run.await(func(s state) bool { return s.Status.Decision.Brake == "BRAKE_EMERGENCY" })

	// The frames that were held up say that all is well. They must not be shown.
	browsertest.Eval[bool](d.Page, `(window.shown = new Set(), new MutationObserver(() => shown.add(document.getElementById("message").dataset.name))
		.observe(document.getElementById("message"), {attributes: true}), true)`)
	// A loaded machine only makes these waits longer, and the frames older.
	time.Sleep(expiry)
	link.flowing.Unlock()
	link.flowing.Lock() // The oldest frame has gone through, alone.
	time.Sleep(expiry / 4)
	resume()
	d.says("emergency")
	assert.NotContains(t, browsertest.Eval[[]string](d.Page, "[...shown]"), "running")

	link.plug(false)
	d.showsNothing(t, "lost", "LINK LOST")
	link.plug(true)
	d.says("emergency")
	assert.Equal(t, 1, d.brakesLogged(), "the log is neither lost nor doubled")
}

// attached is a cab for any train, and a service, each on a cable of its own to a broker.
type attached struct {
	url                string
	cabLink, trainLink *cable
	send               func(topic wire.Topic, json string)
}

func startAttached(t *testing.T) attached {
	t.Helper()
	broker, err := bus.StartBroker(bus.AnyPort)
	require.NoError(t, err)
	t.Cleanup(broker.Close)
	a := attached{cabLink: newCable(t, broker.URL()), trainLink: newCable(t, broker.URL())}
	s, err := server.Start(server.Config{NATS: bus.Options{URL: a.trainLink.address}, Params: supervisor.DefaultParams(), Clock: server.Sim})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, s.Close()) })
	conn, err := bus.Connect(bus.Options{URL: a.cabLink.address}, "cab")
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	a.send = func(topic wire.Topic, json string) {
		require.NoError(t, conn.Publish(wire.Subject("R1", topic), []byte(json)))
	}

	c, err := cab.New(cab.Options{Conn: conn})
	require.NoError(t, err)
	t.Cleanup(c.Close)
	l, err := cab.Listen(t.Context(), ":0", "a-token-for-this-test")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- l.Serve(ctx, c) }()
	t.Cleanup(func() {
		stop()
		assert.NoError(t, <-served)
	})
	a.url = l.URLs()[0]
	return a
}

func testAttach(t *testing.T, browser *browsertest.Page) {
	a := startAttached(t)
	d := newCabPage(t, browser)
	d.AllowErrors("status of 400")
	d.Open(a.url)
	d.shows("#train-choice[open]")
	d.press("R1\r")
	d.Wait(`location.search === "?train=R1"`)
	d.showsNothing(t, "silent", "NO STATUS")
	assert.NotContains(t, strings.Join(d.Requests()[1:], " "), "token", "only the first address has the token")

	a.send(wire.TopicOdometry, `{"time_s":0,"odometer_m":0,"speed_kmh":0}`)
	d.says("held")
	d.reads("#message", "Enter the train data.")
	a.send(wire.TopicTrain, `{"name":"Theirs","length_m":160,"max_kmh":140,"brake":"passenger","braked_percent":130}`)
	a.send(wire.TopicSignal, `{"id":"<i>7","kind":"distant","aspect":"yellow","way":{"signals":[{"id":"8","distance_m":1200}]}}`)
	d.reads("#train-name", "R1 · Theirs")
	d.reads("#strip", "<i>7")
	d.shows(`#strip [data-signal="8"][data-aspect="unknown"]`)
	assert.Zero(t, browsertest.Eval[int](d.Page, `document.getElementById("controller").offsetWidth`), "their simulator has the handles")
	d.reads("#place", "CLOCK STOPPED")
	d.Screenshot("cab-attached")
	a.send(wire.TopicInfill, `{"aspect":"green"}`)
	d.shows(`#strip [data-signal="8"][data-aspect="green"]`)
	d.lit("lamps", "lifted")
	d.Click("#key-SR")
	d.shows("#key-SR.lit")

	a.cabLink.plug(false)
	d.showsNothing(t, "broker", "LINK LOST")
	a.cabLink.plug(true)
	d.shows("#key-SR.lit")

	a.trainLink.plug(false)
	d.showsNothing(t, "silent", "NO STATUS")
	a.trainLink.plug(true)
	d.shows(`body[data-link="live"]`)

	a.send(wire.TopicEnd, `{}`)
	d.showsNothing(t, "ended", "SUPERVISION ENDED")
}
