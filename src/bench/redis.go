package main

import (
	"fmt"
	"net"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A redis is one server, or the masters of a cluster.
type redis []*process

func (tb *testbed) startRedis(args ...string) *process {
	address := freeAddress()
	host, port, _ := net.SplitHostPort(address)
	return tb.start(address, "redis-server", slices.Concat([]string{"--bind", host, "--port", port, "--save", ""}, args)...)
}

// startCluster returns once every master knows all slots.
func (tb *testbed) startCluster(masters int) (cluster redis) {
	const slots = 16384
	for i := range masters {
		_, bus, _ := net.SplitHostPort(freeAddress())
		master := tb.startRedis("--cluster-enabled", "yes", "--cluster-port", bus, "--cluster-config-file", "nodes-"+bus+".conf")
		redis{master}.command("CLUSTER", "ADDSLOTSRANGE", fmt.Sprint(slots*i/masters), fmt.Sprint(slots*(i+1)/masters-1))
		host, port, _ := net.SplitHostPort(master.address)
		cluster.command("CLUSTER", "MEET", host, port, bus)
		cluster = append(cluster, master)
	}
	for began := time.Now(); strings.Count(cluster.command("CLUSTER", "INFO"), "cluster_state:ok") < masters; {
		if time.Since(began) > time.Minute {
			fail("the cluster did not form; see the logs in %s", tb.folder)
		}
		time.Sleep(100 * time.Millisecond)
	}
	return cluster
}

// URL is that of the first master.
func (r redis) URL() string { return "redis://" + r[0].address }

// command runs on each master, and returns their answers one after another.
func (r redis) command(words ...string) string {
	var answers []byte
	for _, master := range r {
		args := append([]string{"-e", "-u", redis{master}.URL()}, words...)
		answers = append(answers, must(exec.Command("redis-cli", args...).Output())...)
	}
	return strings.TrimSpace(string(answers))
}

// scriptStats tells how often the first master has run a script, and for how many µs in all.
func (r redis) scriptStats() (calls, micros float64) {
	stats := r.command("INFO", "commandstats")
	return numberAfter(`evalsha:calls=`, stats), numberAfter(`evalsha:calls=\d+,usec=`, stats)
}
