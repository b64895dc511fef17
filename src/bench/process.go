package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A process is a server that this run started, with its workers.
type process struct {
	address string
	command *exec.Cmd
	exited  chan struct{}
}

func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

// start runs a program in a folder, and returns once it listens at the address.
func start(folder, address, program string, args ...string) *process {
	log := must(os.CreateTemp(folder, filepath.Base(program)+"-*.log"))
	defer log.Close()
	p := &process{address, exec.Command(program, args...), make(chan struct{})}
	p.command.Dir, p.command.Stdout, p.command.Stderr = folder, log, log
	p.command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	check(p.command.Start())
	go func() {
		p.command.Wait()
		close(p.exited)
	}()
	deadline := time.After(ioTimeout)
	for {
		if conn, err := net.Dial("tcp", address); err == nil {
			conn.Close()
			return p
		}
		select {
		case <-p.exited:
			fail("%s ended:\n%s", program, must(os.ReadFile(log.Name())))
		case <-deadline:
			fail("%s did not listen within %v; see %s", program, ioTimeout, log.Name())
		case <-time.After(2 * time.Millisecond):
		}
	}
}

func (p *process) stop() {
	p.command.Process.Signal(syscall.SIGTERM)
	<-p.exited
}

func (p *process) name() string {
	return strings.TrimSpace(readFile("/proc/%d/comm", p.command.Process.Pid))
}

func (p *process) pids() []int {
	pid := p.command.Process.Pid
	pids := []int{pid}
	for _, child := range strings.Fields(readFile("/proc/%d/task/%[1]d/children", pid)) {
		pids = append(pids, must(strconv.Atoi(child)))
	}
	return pids
}

// cpu is the user and system time of all threads, so it includes a JVM's compiler and collector.
func (p *process) cpu() (total time.Duration) {
	for _, pid := range p.pids() {
		var clock unix.Timespec
		// The clock that clock_getcpuclockid(3) names. /proc counts only in steps of 10 ms.
		check(unix.ClockGettime(int32(^pid<<3|2), &clock))
		total += time.Duration(clock.Nano())
	}
	return total
}

// compiling is the part of that time which a JVM's compilers took.
func (p *process) compiling() (total time.Duration) {
	for _, thread := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*", p.command.Process.Pid))) {
		// A thread may end meanwhile.
		name, _ := os.ReadFile(thread + "/comm")
		times, err := os.ReadFile(thread + "/schedstat")
		if err == nil && strings.Contains(string(name), "Compiler") {
			total += time.Duration(numberAfter(`^`, string(times)))
		}
	}
	return total
}

// memoryKiB adds up a field of /proc/PID/status.
func (p *process) memoryKiB(field string) (total float64) {
	for _, pid := range p.pids() {
		total += numberAfter(field+`:\s*`, readFile("/proc/%d/status", pid))
	}
	return total
}

func readFile(format string, args ...any) string {
	return string(must(os.ReadFile(fmt.Sprintf(format, args...))))
}

func numberAfter(pattern, text string) float64 {
	match := regexp.MustCompile(pattern + `([\d.]+)`).FindStringSubmatch(text)
	if match == nil {
		fail("no %s in:\n%s", pattern, text)
	}
	return must(strconv.ParseFloat(match[1], 64))
}
