// Keeps Renode in step with renode.py, over two pipes.
//
// Each line out is the time in nanoseconds, a word, and its values. After the word "wait", the
// board stands still and takes commands, until it is told "go".
using System;
using System.Collections.Generic;
using System.IO;
using Antmicro.Renode.Core;
using Antmicro.Renode.Peripherals.Bus;
using Antmicro.Renode.Peripherals.CPU;
using Antmicro.Renode.Peripherals.UART;

namespace Antmicro.Renode.Peripherals.Miscellaneous
{
    public class Link : IPeripheral
    {
        public Link(IMachine machine, IUART uart)
        {
            this.machine = machine;
            this.uart = uart;
            uart.CharReceived += character => Tell($"printed {character}");
        }

        public void Open(string commandsPath, string eventsPath)
        {
            commands = new StreamReader(new FileStream(commandsPath, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            events = new StreamWriter(new FileStream(eventsPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
            machine.ObtainManagedThread(Tick, TicksPerSecond).Start();
            foreach(var cpu in machine.SystemBus.GetCPUs())
            {
                // After a crash no time passes, and the tests would wait for ever.
                cpu.Halted += halt => { if(halt.Reason == HaltReason.Abort) Quit(); };
            }
        }

        // Reports each write to a peripheral's registers.
        public void Watch(IBusPeripheral peripheral, string name)
        {
            machine.SystemBus.SetHookBeforePeripheralWrite<uint>(peripheral, (value, offset) =>
            {
                CatchUp();
                Tell($"write {name} {offset} {value}");
                return value;
            });
        }

        // Brings the clock up to the current instruction, and returns it. By itself, Renode moves
        // the clock only after a batch of instructions.
        public long CatchUp()
        {
            if(machine.SystemBus.TryGetCurrentCPU(out var cpu))
            {
                cpu.SyncTime();
                // That can fall short at the very end of a batch, so count the instructions too.
                var executed = cpu.ExecutedInstructions - instructionsAtLast;
                caughtUp += (long)executed * 1000 / ((BaseCPU)cpu).PerformanceInMips;
                caughtUp = Now; // the later of the two
                instructionsAtLast += executed;
            }
            return Now;
        }

        public void Tell(string what)
        {
            var now = Now;
            lock(events)
            {
                events.WriteLine($"{now} {what}");
            }
        }

        public void Reset() { }

        public long Now => Math.Max(caughtUp, (long)Math.Round(machine.ClockSource.CurrentValue.TotalMicroseconds * 1000));

        private void Tick()
        {
            // One byte at a time, as on a wire. Renode's UARTs would overwrite an unread one.
            if(typed.TryDequeue(out var character))
            {
                uart.WriteChar(character);
            }
            if(++ticks % TicksPerWait == 0)
            {
                Wait();
            }
        }

        private void Wait()
        {
            Tell("wait");
            lock(events)
            {
                events.Flush();
            }
            for(var line = commands.ReadLine(); line != "go"; line = commands.ReadLine())
            {
                if(line == null) // the tests have ended
                {
                    Quit();
                }
                var words = line.Split(' ');
                if(words[0] == "type")
                {
                    typed.Enqueue(byte.Parse(words[1]));
                }
                else // input PORT NUMBER LEVEL
                {
                    ((IGPIOReceiver)machine["sysbus." + words[1]]).OnGPIO(int.Parse(words[2]), words[3] == "1");
                }
            }
        }

        private static void Quit()
        {
            Logging.Logger.Flush();
            System.Diagnostics.Process.GetCurrentProcess().Kill();
        }

        private const int TicksPerSecond = 10000;
        private const int TicksPerWait = 5;

        private readonly IMachine machine;
        private readonly IUART uart;
        private readonly Queue<byte> typed = new Queue<byte>();
        private StreamReader commands;
        private StreamWriter events;
        private long ticks, caughtUp;
        private ulong instructionsAtLast;
    }

    // Registers that only hold what is written, for a peripheral that Renode lacks.
    public class Registers : IDoubleWordPeripheral, IKnownSize
    {
        public Registers(long size)
        {
            Size = size;
        }

        public long Size { get; }

        public virtual uint ReadDoubleWord(long offset) => this[offset];

        public virtual void WriteDoubleWord(long offset, uint value) => this[offset] = value;

        public void Reset() => values.Clear();

        protected uint this[long offset]
        {
            get => values.GetValueOrDefault(offset);
            set => values[offset] = value;
        }

        private readonly Dictionary<long, uint> values = new Dictionary<long, uint>();
    }
}
