// What CircuitPython needs beyond MicroPython: a flash chip, a real-time clock and a UART, after
// ST's RM0090 and Nordic's nRF52840 product specification. Only the features that CircuitPython 10
// uses are there. It is compiled as the continuation of Link.cs.

namespace Antmicro.Renode.Peripherals.Miscellaneous
{
    // For a peripheral that is only waited for, such as an ADC that calibrates itself.
    public class AlwaysReady : Registers
    {
        public AlwaysReady() : base(0x1000) { }

        public override uint ReadDoubleWord(long offset) => 1;
    }

    // The serial flash chip that holds the CIRCUITPY drive.
    public abstract class SerialFlash : Registers
    {
        protected SerialFlash(long size) : base(size) { }

        public void Load(string path) => File.ReadAllBytes(path).CopyTo(data, 0);

        protected void EraseSector(uint address) => Array.Fill(data, (byte)0xFF, (int)address, 4096);

        protected readonly byte[] data = new byte[2 << 20];
    }

    // Nordic's QSPI controller with a P25Q16H.
    public class NrfSerialFlash : SerialFlash
    {
        public NrfSerialFlash(IMachine machine) : base(0x1000)
        {
            bus = machine.SystemBus;
        }

        public override uint ReadDoubleWord(long offset) => offset switch
        {
            0x100 => 1, // EVENTS_READY
            0x604 => 8, // STATUS: ready
            0x638 when (this[0x634] & 0xFF) == 0x9F => 0x156085, // the JEDEC ID
            0x638 when (this[0x634] & 0xFF) == 0x35 => 2, // the second status byte: quad mode
            0x638 => 0,
            _ => this[offset],
        };

        public override void WriteDoubleWord(long offset, uint value)
        {
            this[offset] = value;
            if(offset == ReadStart) bus.WriteBytes(data, this[0x508], (int)this[0x504], this[0x50C]);
            if(offset == WriteStart) bus.ReadBytes(this[0x514], (int)this[0x518]).CopyTo(data, this[0x510]);
            if(offset == EraseStart) EraseSector(this[0x51C]);
        }

        private const long ReadStart = 0x004, WriteStart = 0x008, EraseStart = 0x00C;
        private readonly IBusController bus;
    }

    // ST's SPI controller with a GD25Q16C. Its one input is the chip select.
    public class StmSerialFlash : SerialFlash, IBytePeripheral, IGPIOReceiver
    {
        public StmSerialFlash() : base(0x400) { }

        public void OnGPIO(int number, bool level) => count = 0;

        public byte ReadByte(long offset) => (byte)ReadDoubleWord(offset);

        public void WriteByte(long offset, byte value) => WriteDoubleWord(offset, value);

        public override uint ReadDoubleWord(long offset) => offset == SR ? 3 : this[offset]; // always ready

        public override void WriteDoubleWord(long offset, uint value) =>
            this[offset] = offset == DR ? Exchange((byte)value) : value;

        private uint Exchange(byte sent)
        {
            var index = count++;
            if(index == 0) (command, address) = (sent, 0);
            else if(command == JedecId) return 0x1540C8u >> 8 * (index - 1) & 0xFF;
            else if(index <= 3) address = address << 8 | sent;
            else if(command == Read || command == FastRead && index > 4) return data[address++];
            else if(command == Program) data[address++] &= sent;
            if(command == Erase && index == 3) EraseSector(address);
            return 0;
        }

        private const long SR = 0x08, DR = 0x0C;
        private const byte Program = 0x02, Read = 0x03, FastRead = 0x0B, Erase = 0x20, JedecId = 0x9F;
        private int count;
        private byte command;
        private uint address;
    }

    // A counter of 32768 Hz, with a call of Tick() at every 32nd count.
    public abstract class RealTimeClock : Registers
    {
        protected RealTimeClock(IMachine machine, Link link, long size) : base(size)
        {
            (this.machine, this.link) = (machine, link);
            machine.ObtainManagedThread(Tick, 1024).Start();
        }

        protected abstract void Tick();

        protected uint Count() => (uint)(link.CatchUp() * 32768e-9 + 0.01);

        // For a count that the firmware polls, since catching up with the processor is slow.
        protected uint RoughCount()
        {
            if(machine.SystemBus.TryGetCurrentCPU(out var cpu) && cpu.ExecutedInstructions > staleAfter)
            {
                staleAfter = cpu.ExecutedInstructions + 300;
                link.CatchUp();
            }
            return (uint)(link.Now * 32768e-9 + 0.01);
        }

        protected readonly IMachine machine;
        protected readonly Link link;
        private ulong staleAfter;
    }

    // RTC2, for its first 512 s. Renode's own cannot be read by the byte, as leddrv does.
    // CircuitPython ignores all TICK events but every 32nd, so only those are raised.
    public class NrfRtc : RealTimeClock, IBytePeripheral
    {
        public NrfRtc(IMachine machine, Link link) : base(machine, link, 0x1000) { }

        public GPIO IRQ { get; } = new GPIO();

        public byte ReadByte(long offset) => (byte)(offset == Counter ? Count() : this[offset]);

        public void WriteByte(long offset, byte value) => WriteDoubleWord(offset, value);

        public override uint ReadDoubleWord(long offset) => offset == Counter ? RoughCount() : this[offset];

        public override void WriteDoubleWord(long offset, uint value)
        {
            if(offset == IntEnSet) this[IntEnSet] |= value;
            else if(offset == IntEnClr) this[IntEnSet] &= ~value;
            else this[offset] = value;
            if(offset == CC0 && value > Count())
            {
                var wait = Time.TimeInterval.FromMicroseconds((ulong)(value / 0.032768 - link.Now / 1e3) + 1);
                machine.ScheduleAction(wait, _ => { if(this[CC0] == value) Raise(EventsCompare0, 1 << 16); });
            }
        }

        protected override void Tick() => Raise(EventsTick, 1);

        private void Raise(long register, uint enableBit)
        {
            if((this[IntEnSet] & enableBit) == 0) return;
            this[register] = 1;
            IRQ.Blink();
        }

        private const long EventsTick = 0x100, EventsCompare0 = 0x140, IntEnSet = 0x304, IntEnClr = 0x308;
        private const long Counter = 0x504, CC0 = 0x540;
    }

    // The calendar clock, for its first hour. CircuitPython takes its fine time from the
    // subseconds, and sleeps until alarm A matches them.
    public class StmRtc : RealTimeClock
    {
        public StmRtc(IMachine machine, Link link) : base(machine, link, 0x400) { }

        public GPIO Alarm { get; } = new GPIO();
        public GPIO Wakeup { get; } = new GPIO();

        public override uint ReadDoubleWord(long offset) => offset switch
        {
            TR => MinutesAndSeconds(RoughCount() / 32768),
            DR => 0x2101,
            // Always ready: INITF follows INIT, and the wake-up timer can be written while it is off.
            ISR => 0x23 | this[ISR] & 0x80 | (this[ISR] & 0x80) >> 1 | ~this[CR] >> 8 & 4 | flags,
            SSR => 32767 - RoughCount() % 32768,
            _ => this[offset],
        };

        public override void WriteDoubleWord(long offset, uint value)
        {
            this[offset] = value;
            if(offset == ISR) flags &= value;
        }

        protected override void Tick()
        {
            ticks++;
            if((this[CR] & WakeupOn) == WakeupOn) Wakeup.Blink();
            if((this[CR] & AlarmOn) == AlarmOn && (this[ALRMASSR] & 0x7FFF) == 32767 - ticks % 1024 * 32)
            {
                flags |= 0x100;
                Alarm.Blink();
            }
        }

        private static uint MinutesAndSeconds(uint seconds) => Bcd(seconds / 60) << 8 | Bcd(seconds % 60);

        private static uint Bcd(uint number) => number / 10 << 4 | number % 10;

        private const long TR = 0x00, DR = 0x04, CR = 0x08, ISR = 0x0C, SSR = 0x28, ALRMASSR = 0x44;
        private const uint AlarmOn = 0x1100, WakeupOn = 0x4400; // each with its interrupt
        private uint ticks, flags;
    }

    // A UART that sends in no time, and keeps what it receives until that is read.
    public abstract class InstantUart : Registers, IUART
    {
        protected InstantUart(long size) : base(size) { }

        public event Action<byte> CharReceived;
        public GPIO IRQ { get; } = new GPIO();
        public uint BaudRate => 115200;
        public Bits StopBits => Bits.One;
        public Parity ParityBit => Parity.None;

        public void WriteChar(byte value)
        {
            received.Enqueue(value);
            Update();
        }

        protected abstract void Update();

        protected void Send(byte value) => CharReceived(value);

        protected readonly Queue<byte> received = new Queue<byte>();
    }

    // Renode's own UARTE forgets its pins, which CircuitPython reads back.
    public class NrfUart : InstantUart
    {
        public NrfUart(IMachine machine) : base(0x1000)
        {
            bus = machine.SystemBus;
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            this[offset] = value;
            if(offset == StartTx)
            {
                Array.ForEach(bus.ReadBytes(this[TxPointer], (int)this[TxMaxCount]), Send);
                this[EventsEndTx] = 1;
                IRQ.Blink();
            }
            Update();
        }

        protected override void Update() // CircuitPython asks for one byte at a time
        {
            if(this[StartRx] == 0 || !received.TryDequeue(out var value)) return;
            bus.WriteByte(this[RxPointer], value);
            (this[StartRx], this[RxAmount], this[EventsEndRx]) = (0, 1, 1);
            IRQ.Blink();
        }

        private const long StartRx = 0x000, StartTx = 0x008, EventsEndRx = 0x110, EventsEndTx = 0x120;
        private const long RxPointer = 0x534, RxAmount = 0x53C, TxPointer = 0x544, TxMaxCount = 0x548;
        private readonly IBusController bus;
    }

    public class StmUart : InstantUart
    {
        public StmUart() : base(0x400) { }

        public override uint ReadDoubleWord(long offset)
        {
            if(offset != DR) return offset == SR ? Status : this[offset];
            received.TryDequeue(out var value);
            Update();
            return value;
        }

        public override void WriteDoubleWord(long offset, uint value)
        {
            this[offset] = value;
            if(offset == DR) Send((byte)value);
            Update();
        }

        // Each flag's interrupt is enabled by the same bit of CR1.
        protected override void Update() => IRQ.Set((this[CR1] & Status) != 0);

        private uint Status => TXE | TC | (received.Count > 0 ? RXNE : 0);

        private const long SR = 0x00, DR = 0x04, CR1 = 0x0C;
        private const uint RXNE = 0x20, TC = 0x40, TXE = 0x80;
    }
}
