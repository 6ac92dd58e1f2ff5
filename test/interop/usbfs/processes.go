// Go makes its own system calls, from threads that its scheduler interrupts with signals.
// This finds the device through sysfs, and prints its answer to OpenSession. It imports little, to build quickly.
package main

import (
	"sync"
	"syscall"
	"unsafe"
)

const usbdevfsBulk = 0xc0185502

type bulkTransfer struct {
	endpoint, length, timeout uint32
	data                      *byte
}

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}

func readFile(path string) []byte {
	fd, bytes := must(syscall.Open(path, syscall.O_RDONLY, 0)), make([]byte, 512)
	defer syscall.Close(fd)
	return bytes[:must(syscall.Read(fd, bytes))]
}

func bulk(node int, endpoint byte, data []byte) []byte {
	request := bulkTransfer{uint32(endpoint), uint32(len(data)), 60000, &data[0]}
	length, _, errno := syscall.Syscall(syscall.SYS_IOCTL, uintptr(node), usbdevfsBulk, uintptr(unsafe.Pointer(&request)))
	if errno != 0 {
		panic(errno)
	}
	return data[:length]
}

func main() {
	address := readFile("/sys/bus/usb/devices/1-1/devnum")
	path := "/dev/bus/usb/001/00" + string(address[:1])
	var readers sync.WaitGroup
	for i := 0; i < 16; i++ {
		readers.Add(1)
		go func() {
			defer readers.Done()
			if readFile(path)[0] != 18 {
				panic("no device descriptor")
			}
		}()
	}
	readers.Wait()

	// The first two endpoints are bulk IN and bulk OUT.
	descriptors := readFile(path)
	in, out := descriptors[38], descriptors[45]
	node := must(syscall.Open(path, syscall.O_RDWR, 0))
	bulk(node, out, []byte("\x10\x00\x00\x00\x01\x00\x02\x10\x00\x00\x00\x00\x01\x00\x00\x00"))
	must(syscall.Write(syscall.Stdout, bulk(node, in, make([]byte, 512))))
}
