package main

import (
	"embed"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"text/template"
)

//go:embed servers
var servers embed.FS

var programNames = []string{"Sluice", "baseline"}

// A proxy is one way from the clients to the relay.
type proxy struct {
	name string
	endpoint
	process *process // nil for the direct connection
	redis   redis    // empty unless it keeps its counters in Redis
}

func (p proxy) isJava() bool { return p.process != nil && p.process.name() == "java" }

// A testbed holds the servers of a run. Each starts when a benchmark first needs it.
type testbed struct {
	options
	folder   string
	programs []string // Sluice, and maybe a baseline
	relay    *relay
	running  []*process

	sqliteScripts string // the folder sqlite-relay

	notes      func() *eventPool
	longNotes  func() *eventPool // each with 600 bytes of text, and a link
	redis      func() redis
	references func() []proxy // direct, nginx, HAProxy
	inMemory   func() []proxy // one for each program
	onRedis    func() []proxy
}

func newTestbed(opts options, sluice, baseline, sqliteScripts string) *testbed {
	tb := &testbed{options: opts, folder: must(os.MkdirTemp("", "sluice-bench-")), relay: startRelay()}
	tb.sqliteScripts = must(filepath.Abs(sqliteScripts))
	for _, program := range slices.DeleteFunc([]string{sluice, baseline}, func(s string) bool { return s == "" }) {
		tb.programs = append(tb.programs, must(filepath.Abs(program)))
	}
	testCertificate().writeTo(tb.folder)
	tb.notes = sync.OnceValue(func() *eventPool {
		return newEventPool(eventMix{events: 50_000 / tb.divisor, authors: 1000 / tb.divisor, kind: 1, kinds: 1})
	})
	tb.longNotes = sync.OnceValue(func() *eventPool {
		return newEventPool(eventMix{events: 50_000 / tb.divisor, authors: 1000 / tb.divisor, kind: 1, kinds: 1, text: textOf(600)})
	})
	tb.redis = sync.OnceValue(func() redis { return redis{tb.startRedis()} })
	tb.references = sync.OnceValue(func() []proxy {
		return append([]proxy{{name: "direct", endpoint: endpoint{address: tb.relay.address}}}, tb.startOtherProxies()...)
	})
	tb.inMemory = sync.OnceValue(func() []proxy { return tb.startSluices(nil) })
	tb.onRedis = sync.OnceValue(func() []proxy { return tb.startSluices(tb.redis()) })
	return tb
}

func (tb *testbed) close() {
	var stopping sync.WaitGroup
	for _, p := range tb.running {
		stopping.Go(p.stop)
	}
	stopping.Wait()
	check(os.RemoveAll(tb.folder))
}

func (tb *testbed) startOtherProxies() []proxy {
	values := configValues{Relay: tb.relay.address}
	return []proxy{tb.startNginx(values), tb.startProxy("HAProxy", "haproxy.cfg", values, "haproxy", "-f")}
}

func (tb *testbed) startNginx(values configValues) proxy {
	return tb.startProxy("nginx", "nginx.conf", values, "nginx", "-p", tb.folder, "-e", "stderr", "-c")
}

func (tb *testbed) startSluices(store redis) []proxy {
	return tb.startSluicesFrom("sluice.yaml", configValues{Relay: tb.relay.address, Redis: store})
}

func (tb *testbed) startSluicesFrom(config string, values configValues) (started []proxy) {
	for program := range tb.programs {
		started = append(started, tb.startSluice(program, config, values))
	}
	return started
}

func (tb *testbed) startSluice(program int, config string, values configValues) proxy {
	name := programNames[program]
	if len(values.Redis) > 0 {
		name += " and Redis"
	}
	values.Baseline, values.IdleRules = program > 0, []int{10, 100}
	return tb.startProxy(name, config, values, tb.programs[program], "--config")
}

// ConfigValues are what a file in servers/ may refer to.
type configValues struct {
	Listen, Relay          string
	Redis                  redis
	Baseline, Cluster, TLS bool
	IdleRules              []int
}

// startProxy fills in a file from servers/, and adds its name to the arguments.
func (tb *testbed) startProxy(name, config string, values configValues, program string, args ...string) proxy {
	values.Listen = freeAddress()
	file := must(os.CreateTemp(tb.folder, "*-"+config))
	check(must(template.ParseFS(servers, "servers/"+config)).Execute(file, values))
	check(file.Close())
	started := tb.start(values.Listen, program, append(args, file.Name())...)
	return proxy{name, endpoint{address: values.Listen, tls: values.TLS}, started, values.Redis}
}

func (tb *testbed) start(address, program string, args ...string) *process {
	started := start(tb.folder, address, program, args...)
	tb.running = append(tb.running, started)
	return started
}
