package main

import (
	"embed"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"text/template"
)

//go:embed servers
var servers embed.FS

// A proxy is one way from the clients to the relay.
type proxy struct {
	name    string
	address string
	process *process // nil for the direct connection
	redis   *process // nil unless it keeps its counters in Redis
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
	redis      func() *process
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
	tb.notes = sync.OnceValue(func() *eventPool {
		return newEventPool(eventMix{events: 50_000 / tb.divisor, authors: 1000 / tb.divisor, kind: 1, kinds: 1})
	})
	tb.redis = sync.OnceValue(tb.startRedis)
	tb.references = sync.OnceValue(func() []proxy {
		return append([]proxy{{name: "direct", address: tb.relay.address}}, tb.startOtherProxies()...)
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
	return []proxy{
		tb.startProxy("nginx", "nginx.conf", values, "nginx", "-p", tb.folder, "-e", "stderr", "-c"),
		tb.startProxy("HAProxy", "haproxy.cfg", values, "haproxy", "-f"),
	}
}

func (tb *testbed) startSluices(redis *process) []proxy {
	return tb.startSluicesFrom("sluice.yaml", tb.relay.address, redis)
}

func (tb *testbed) startSluicesFrom(config, relay string, redis *process) (started []proxy) {
	for i, program := range tb.programs {
		name := []string{"Sluice", "baseline"}[i]
		values := configValues{Relay: relay, Baseline: i > 0, IdleRules: []int{10, 100}}
		if redis != nil {
			name += " and Redis"
			values.Redis = redis.address
		}
		sluice := tb.startProxy(name, config, values, program, "--config")
		sluice.redis = redis
		started = append(started, sluice)
	}
	return started
}

// ConfigValues are what a file in servers/ may refer to.
type configValues struct {
	Listen, Relay, Redis string
	Baseline             bool
	IdleRules            []int
}

// startProxy fills in a file from servers/, and adds its name to the arguments.
func (tb *testbed) startProxy(name, config string, values configValues, program string, args ...string) proxy {
	address := freeAddress()
	values.Listen = address
	file := must(os.CreateTemp(tb.folder, "*-"+config))
	check(must(template.ParseFS(servers, "servers/"+config)).Execute(file, values))
	check(file.Close())
	started := start(tb.folder, address, program, append(args, file.Name())...)
	tb.running = append(tb.running, started)
	return proxy{name: name, address: address, process: started}
}

func (tb *testbed) startRedis() *process {
	address := freeAddress()
	host, port, _ := net.SplitHostPort(address)
	started := start(tb.folder, address, "redis-server", "--bind", host, "--port", port, "--save", "")
	tb.running = append(tb.running, started)
	return started
}

func (tb *testbed) redisCommand(command ...string) string {
	args := append([]string{"-e", "-u", "redis://" + tb.redis().address}, command...)
	return strings.TrimSpace(string(must(exec.Command("redis-cli", args...).Output())))
}

// scriptStats tells how often Redis has run a script, and for how many µs in all.
func (tb *testbed) scriptStats() (calls, micros float64) {
	stats := tb.redisCommand("INFO", "commandstats")
	return numberAfter(`evalsha:calls=`, stats), numberAfter(`evalsha:calls=\d+,usec=`, stats)
}
