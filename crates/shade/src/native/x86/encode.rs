//! Turns instructions into bytes.
//!
//! A run is a function. Each of its stretches is a loop over the chunks of the batch.
//!
//! | register | holds |
//! |---|---|
//! | `rdi` | the storage |
//! | `esi` | a bit for each chunk to work on |
//! | `rdx` | the literals |
//! | `ecx` | the chunks that the present stretch has yet to do |
//! | `rax` | the storage, plus the offset of the present chunk within a register |
//! | `r10` | the addresses of the images |
//! | `r9` | the image that a lane reads |
//! | `r8`, `r11` | the offsets there of an even lane and the next |

use iced_x86::{Code, Encoder, Instruction, MemoryOperand, OpKind, Register as Named};
use rustc_hash::FxHashMap;
use simd::Chunk;

use super::opcode::{Form, Opcode};
use crate::storage::Home;

pub type Function =
    unsafe extern "sysv64" fn(storage: *mut Chunk, chunks: u32, literals: *const Chunk, images: *const usize);

/// The CPU registers in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// AVX2: half a chunk.
    Ymm,
    /// AVX-512: a chunk.
    Zmm,
}

impl Width {
    pub fn registers(self) -> usize {
        if self == Width::Ymm { 16 } else { 32 }
    }

    pub fn quads(self) -> usize {
        if self == Width::Ymm { 2 } else { 4 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub usize);

/// A place in memory, as a number of chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    /// The present chunk of the storage's register that starts at `chunk`, or for AVX2 one half of it.
    Part {
        chunk: u32,
        is_upper: bool,
    },
    Scalar(u32),
    Literal(u32),
}

impl Address {
    pub fn of(home: Home) -> Address {
        if home.varies { Address::Part { chunk: home.start, is_upper: false } } else { Address::Scalar(home.start) }
    }

    /// The base register, and the bytes from that.
    fn place(self) -> (Named, i64) {
        let bytes = |chunks: u32| i64::from(chunks) * size_of::<Chunk>() as i64;
        match self {
            Address::Part { chunk, is_upper } => (Named::RAX, bytes(chunk) + if is_upper { 32 } else { 0 }),
            Address::Scalar(chunk) => (Named::RDI, bytes(chunk)),
            Address::Literal(chunk) => (Named::RDX, bytes(chunk)),
        }
    }
}

/// One lane of a value in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane(pub Address, pub usize);

/// The place that a lane reads: its image's number, and the offset there.
#[derive(Clone, Copy, Debug)]
pub struct Texel {
    pub image: Lane,
    pub offset: Lane,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Register(Register),
    Memory(Address),
    Texel(Texel),
}

/// An operand as the encoder knows it.
#[derive(Clone, Copy)]
enum Raw {
    Register(Named),
    Memory(Named, i64),
    /// `base + index * scale`.
    Indexed(Named, Named, u32),
    Immediate(u8),
}

pub struct Assembler {
    pub width: Width,
    encoder: Encoder,
    /// The bytes so far.
    len: usize,
    literals: Vec<Chunk>,
    literal_places: FxHashMap<[u32; 16], u32>,
    /// The image whose address is in `r9`.
    image: Option<Lane>,
    /// The lane whose offset is in the upper half of `r11`.
    next_offset: Option<Lane>,
    /// Whether the encoder has refused anything, as it would an offset of more than 2 GB.
    failed: bool,
}

impl Assembler {
    pub fn new(width: Width) -> Assembler {
        let encoder = Encoder::new(64);
        Assembler {
            width,
            encoder,
            len: 0,
            literals: Vec::new(),
            literal_places: FxHashMap::default(),
            image: None,
            next_offset: None,
            failed: false,
        }
    }

    /// The code, and the literals that it reads.
    pub fn finish(mut self) -> Option<(Vec<u8>, Vec<Chunk>)> {
        (!self.failed).then(|| (self.encoder.take_buffer(), self.literals))
    }

    pub fn literal(&mut self, chunk: Chunk) -> Address {
        Address::Literal(*self.literal_places.entry(chunk.0).or_insert_with(|| {
            self.literals.push(chunk);
            self.literals.len() as u32 - 1
        }))
    }

    /// Returns the function's offset.
    pub fn begin_function(&mut self) -> usize {
        let entry = self.len;
        // Where the host enforces it, an indirect call may land only on this.
        self.emit(Code::Endbr64, &[]);
        self.emit(Code::Mov_r64_rm64, &[Raw::Register(Named::R10), Raw::Register(Named::RCX)]);
        entry
    }

    pub fn end_function(&mut self) {
        self.emit(Code::VEX_Vzeroupper, &[]);
        self.emit(Code::Retnq, &[]);
    }

    /// Starts a loop over the chunks, or for scalars straight code. Returns the offset to repeat from.
    pub fn begin_stretch(&mut self, varies: bool) -> usize {
        let [rax, rdi, eax, ecx, esi] = [Named::RAX, Named::RDI, Named::EAX, Named::ECX, Named::ESI].map(Raw::Register);
        self.image = None;
        self.next_offset = None;
        if !varies {
            self.emit(Code::Mov_r64_rm64, &[rax, rdi]);
            return self.len;
        }
        self.emit(Code::Mov_r32_rm32, &[ecx, esi]);
        let start = self.len;
        self.emit(Code::Tzcnt_r32_rm32, &[eax, ecx]);
        self.emit(Code::Shl_rm32_imm8, &[eax, Raw::Immediate(size_of::<Chunk>().ilog2() as u8)]);
        self.emit(Code::Add_r64_rm64, &[rax, rdi]);
        start
    }

    /// Takes the chunk that is done out of `ecx`, and goes back if any is left.
    pub fn repeat_from(&mut self, start: usize) {
        self.emit(Code::VEX_Blsr_r32_rm32, &[Raw::Register(Named::ECX); 2]);
        match Instruction::with_branch(Code::Jne_rel32_64, start as u64) {
            Ok(jump) => self.encode(&jump),
            Err(_) => self.failed = true,
        }
    }

    /// A scalar fills its whole chunk, since the kernels read all of that.
    pub fn store(&mut self, address: Address, register: Register) {
        let code = self.choose(Code::VEX_Vmovaps_ymmm256_ymm, Code::EVEX_Vmovaps_zmmm512_k1z_zmm);
        self.image.take_if(|Lane(source, _)| *source == address);
        let (base, offset) = address.place();
        self.emit(code, &[Raw::Memory(base, offset), self.whole(register)]);
        if self.width == Width::Ymm && matches!(address, Address::Scalar(_)) {
            self.emit(code, &[Raw::Memory(base, offset + 32), self.whole(register)]);
        }
    }

    pub fn instruction(
        &mut self,
        opcode: Opcode,
        result: Register,
        operands: [Option<Operand>; 3],
        immediate: Option<u8>,
    ) {
        let code = self.choose(opcode.avx2, opcode.avx512);
        let mut raw = [if opcode.form == Form::Quarter { lowest_quarter(result) } else { self.whole(result) }; 5];
        let mut count = 1;
        for operand in operands.into_iter().flatten() {
            raw[count] = match operand {
                Operand::Register(register) if opcode.form == Form::FromHalves => self.lower_half(register),
                Operand::Register(register) if opcode.form == Form::Quarter => lowest_quarter(register),
                Operand::Register(register) if opcode.form == Form::Insert && count == 2 => lowest_quarter(register),
                Operand::Register(register) => self.whole(register),
                Operand::Texel(texel) => self.point_at(texel),
                Operand::Memory(address) => Raw::Memory(address.place().0, address.place().1),
            };
            count += 1;
        }
        if let Some(immediate) = immediate {
            raw[count] = Raw::Immediate(immediate);
            count += 1;
        }

        let k1 = Raw::Register(Named::K1);
        match (opcode.form, self.width) {
            (Form::ToHalves, _) => {
                raw[0] = self.lower_half(result);
                self.emit(code, &raw[..count]);
                let widen = self.choose(Code::VEX_Vpmovzxwd_ymm_xmmm128, Code::EVEX_Vpmovzxwd_zmm_k1z_ymmm256);
                self.emit(widen, &[self.whole(result), raw[0]]);
            }
            (Form::Compare, Width::Zmm) => {
                raw[0] = k1;
                self.emit(code, &raw[..count]);
                self.emit(Code::EVEX_Vpmovm2d_zmm_kr, &[self.whole(result), k1]);
            }
            (Form::Blend, Width::Zmm) => {
                self.emit(Code::EVEX_Vpmovd2m_kr_zmm, &[k1, raw[3]]);
                let mut blend = build(code, &raw[..3]);
                blend.set_op_mask(Named::K1);
                self.encode(&blend);
            }
            _ => self.emit(code, &raw[..count]),
        }
    }

    /// Loads a texel's image and offset into their registers, and returns the operand that reads it.
    fn point_at(&mut self, Texel { image, offset }: Texel) -> Raw {
        let word = |Lane(address, lane): Lane| {
            let (base, start) = address.place();
            Raw::Memory(base, start + 4 * lane as i64)
        };
        if self.image.replace(image) != Some(image) {
            self.emit(Code::Mov_r32_rm32, &[Raw::Register(Named::R9D), word(image)]);
            self.emit(Code::Mov_r64_rm64, &[Raw::Register(Named::R9), Raw::Indexed(Named::R10, Named::R9, 8)]);
        }
        // Loads are what a read runs out of, so one of them fetches the offsets of two lanes.
        if self.next_offset.take() == Some(offset) {
            self.emit(Code::Shr_rm64_imm8, &[Raw::Register(Named::R11), Raw::Immediate(32)]);
            return Raw::Indexed(Named::R9, Named::R11, 1);
        }
        let Lane(offsets, lane) = offset;
        if lane.is_multiple_of(2) {
            self.emit(Code::Mov_r64_rm64, &[Raw::Register(Named::R11), word(offset)]);
            self.emit(Code::Mov_r32_rm32, &[Named::R8D, Named::R11D].map(Raw::Register));
            self.next_offset = Some(Lane(offsets, lane + 1));
        } else {
            self.emit(Code::Mov_r32_rm32, &[Raw::Register(Named::R8D), word(offset)]);
        }
        Raw::Indexed(Named::R9, Named::R8, 1)
    }

    fn choose(&self, avx2: Code, avx512: Code) -> Code {
        if self.width == Width::Ymm { avx2 } else { avx512 }
    }

    fn whole(&self, Register(number): Register) -> Raw {
        Raw::Register(if self.width == Width::Ymm { Named::YMM0 } else { Named::ZMM0 } + number as u32)
    }

    fn lower_half(&self, Register(number): Register) -> Raw {
        Raw::Register(if self.width == Width::Ymm { Named::XMM0 } else { Named::YMM0 } + number as u32)
    }

    fn emit(&mut self, code: Code, operands: &[Raw]) {
        self.encode(&build(code, operands));
    }

    fn encode(&mut self, instruction: &Instruction) {
        match self.encoder.encode(instruction, self.len as u64) {
            Ok(bytes) => self.len += bytes,
            Err(_) => self.failed = true,
        }
    }
}

fn lowest_quarter(Register(number): Register) -> Raw {
    Raw::Register(Named::XMM0 + number as u32)
}

fn build(code: Code, operands: &[Raw]) -> Instruction {
    let mut instruction = Instruction::new();
    instruction.set_code(code);
    for (index, &operand) in (0..).zip(operands) {
        match operand {
            Raw::Register(register) => instruction.set_op_register(index, register),
            Raw::Memory(base, offset) => {
                let memory = MemoryOperand::with_base_displ(base, offset);
                instruction.set_op_kind(index, OpKind::Memory);
                instruction.set_memory_base(memory.base);
                instruction.set_memory_displacement64(memory.displacement as u64);
                instruction.set_memory_displ_size(memory.displ_size);
            }
            Raw::Indexed(base, by, scale) => {
                instruction.set_op_kind(index, OpKind::Memory);
                instruction.set_memory_base(base);
                instruction.set_memory_index(by);
                instruction.set_memory_index_scale(scale);
            }
            Raw::Immediate(value) => {
                instruction.set_op_kind(index, OpKind::Immediate8);
                instruction.set_immediate8(value);
            }
        }
    }
    instruction
}
