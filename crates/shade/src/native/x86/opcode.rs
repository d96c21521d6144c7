//! The vector instructions that the back end uses, in their AVX2 and AVX-512 forms.

use iced_x86::Code::{self, *};

/// What an instruction's operands are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The last source may be in memory.
    Plain,
    /// Likewise, and the two sources may change places.
    Commutes,
    /// Every source is a register.
    Registers,
    /// Like `Plain`. In AVX-512 it sets a mask register, which is then spread over the result's lanes.
    Compare,
    /// The sources are the value for false, the value for true (which may be in memory) and the boolean.
    Blend,
    /// From the half floats in the lower half of a register.
    FromHalves,
    /// To half floats, each of which is then widened to its lane.
    ToHalves,
    /// Works on the lowest quarter of its registers, and loads from a lane's own address.
    Quarter,
    /// Replaces a quarter of the first source: by the lowest of the second, or by a load from a lane's own address.
    Insert,
}

#[derive(Clone, Copy, Debug)]
pub struct Opcode {
    pub avx2: Code,
    pub avx512: Code,
    pub form: Form,
    /// About how many cycles pass until the result is there.
    pub latency: u8,
    /// About how many quarters of a cycle it takes when others like it run side by side.
    pub cost: u8,
}

macro_rules! opcodes {
    ($($name:ident = $form:ident $latency:literal $cost:literal $avx2:ident $avx512:ident;)*) => {$(
        pub const $name: Opcode =
            Opcode { avx2: $avx2, avx512: $avx512, form: Form::$form, latency: $latency, cost: $cost };
    )*};
}

opcodes! {
    MOVE = Plain 0 1 VEX_Vmovaps_ymm_ymmm256 EVEX_Vmovaps_zmm_k1z_zmmm512;

    ADDPS = Commutes 3 1 VEX_Vaddps_ymm_ymm_ymmm256 EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er;
    SUBPS = Plain 3 1 VEX_Vsubps_ymm_ymm_ymmm256 EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er;
    MULPS = Commutes 3 1 VEX_Vmulps_ymm_ymm_ymmm256 EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er;
    DIVPS = Plain 11 14 VEX_Vdivps_ymm_ymm_ymmm256 EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er;
    SQRTPS = Plain 15 20 VEX_Vsqrtps_ymm_ymmm256 EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er;
    MINPS = Plain 2 1 VEX_Vminps_ymm_ymm_ymmm256 EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae;
    MAXPS = Plain 2 1 VEX_Vmaxps_ymm_ymm_ymmm256 EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae;
    ROUNDPS = Plain 3 2 VEX_Vroundps_ymm_ymmm256_imm8 EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae;
    CMPPS = Compare 2 1 VEX_Vcmpps_ymm_ymm_ymmm256_imm8 EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae;
    BLEND = Blend 2 2 VEX_Vblendvps_ymm_ymm_ymmm256_ymm EVEX_Vblendmps_zmm_k1z_zmm_zmmm512b32;

    CVTDQ2PS = Plain 3 2 VEX_Vcvtdq2ps_ymm_ymmm256 EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er;
    CVTPS2DQ = Plain 3 2 VEX_Vcvtps2dq_ymm_ymmm256 EVEX_Vcvtps2dq_zmm_k1z_zmmm512b32_er;
    CVTTPS2DQ = Plain 3 2 VEX_Vcvttps2dq_ymm_ymmm256 EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae;
    CVTPH2PS = FromHalves 6 4 VEX_Vcvtph2ps_ymm_xmmm128 EVEX_Vcvtph2ps_zmm_k1z_ymmm256_sae;
    CVTPS2PH = ToHalves 10 8 VEX_Vcvtps2ph_xmmm128_ymm_imm8 EVEX_Vcvtps2ph_ymmm256_k1z_zmm_imm8_sae;

    PAND = Commutes 1 1 VEX_Vpand_ymm_ymm_ymmm256 EVEX_Vpandd_zmm_k1z_zmm_zmmm512b32;
    POR = Commutes 1 1 VEX_Vpor_ymm_ymm_ymmm256 EVEX_Vpord_zmm_k1z_zmm_zmmm512b32;
    PXOR = Commutes 1 1 VEX_Vpxor_ymm_ymm_ymmm256 EVEX_Vpxord_zmm_k1z_zmm_zmmm512b32;

    PADDD = Commutes 1 1 VEX_Vpaddd_ymm_ymm_ymmm256 EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32;
    PSUBD = Plain 1 1 VEX_Vpsubd_ymm_ymm_ymmm256 EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32;
    PMULLD = Commutes 5 2 VEX_Vpmulld_ymm_ymm_ymmm256 EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32;
    PMINSD = Commutes 1 1 VEX_Vpminsd_ymm_ymm_ymmm256 EVEX_Vpminsd_zmm_k1z_zmm_zmmm512b32;
    PMAXSD = Commutes 1 1 VEX_Vpmaxsd_ymm_ymm_ymmm256 EVEX_Vpmaxsd_zmm_k1z_zmm_zmmm512b32;
    PMINUD = Commutes 1 1 VEX_Vpminud_ymm_ymm_ymmm256 EVEX_Vpminud_zmm_k1z_zmm_zmmm512b32;
    PMAXUD = Commutes 1 1 VEX_Vpmaxud_ymm_ymm_ymmm256 EVEX_Vpmaxud_zmm_k1z_zmm_zmmm512b32;
    PCMPEQD = Compare 1 1 VEX_Vpcmpeqd_ymm_ymm_ymmm256 EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32;
    PCMPGTD = Compare 1 1 VEX_Vpcmpgtd_ymm_ymm_ymmm256 EVEX_Vpcmpgtd_kr_k1_zmm_zmmm512b32;

    PSLLD = Registers 2 2 VEX_Vpslld_ymm_ymm_imm8 EVEX_Vpslld_zmm_k1z_zmmm512b32_imm8;
    PSRLD = Registers 2 2 VEX_Vpsrld_ymm_ymm_imm8 EVEX_Vpsrld_zmm_k1z_zmmm512b32_imm8;
    PSRAD = Registers 2 2 VEX_Vpsrad_ymm_ymm_imm8 EVEX_Vpsrad_zmm_k1z_zmmm512b32_imm8;
    PSLLVD = Plain 2 2 VEX_Vpsllvd_ymm_ymm_ymmm256 EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32;
    PSRLVD = Plain 2 2 VEX_Vpsrlvd_ymm_ymm_ymmm256 EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32;
    PSRAVD = Plain 2 2 VEX_Vpsravd_ymm_ymm_ymmm256 EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32;

    PADDW = Commutes 1 1 VEX_Vpaddw_ymm_ymm_ymmm256 EVEX_Vpaddw_zmm_k1z_zmm_zmmm512;
    PSUBW = Plain 1 1 VEX_Vpsubw_ymm_ymm_ymmm256 EVEX_Vpsubw_zmm_k1z_zmm_zmmm512;
    PMULLW = Commutes 3 2 VEX_Vpmullw_ymm_ymm_ymmm256 EVEX_Vpmullw_zmm_k1z_zmm_zmmm512;
    PMULHUW = Commutes 3 2 VEX_Vpmulhuw_ymm_ymm_ymmm256 EVEX_Vpmulhuw_zmm_k1z_zmm_zmmm512;
    PMULHRSW = Commutes 3 2 VEX_Vpmulhrsw_ymm_ymm_ymmm256 EVEX_Vpmulhrsw_zmm_k1z_zmm_zmmm512;
    PSLLW = Registers 2 2 VEX_Vpsllw_ymm_ymm_imm8 EVEX_Vpsllw_zmm_k1z_zmmm512_imm8;
    PSRLW = Registers 2 2 VEX_Vpsrlw_ymm_ymm_imm8 EVEX_Vpsrlw_zmm_k1z_zmmm512_imm8;
    PADDUSB = Commutes 1 1 VEX_Vpaddusb_ymm_ymm_ymmm256 EVEX_Vpaddusb_zmm_k1z_zmm_zmmm512;
    PSUBUSB = Plain 1 1 VEX_Vpsubusb_ymm_ymm_ymmm256 EVEX_Vpsubusb_zmm_k1z_zmm_zmmm512;

    PACKSSDW = Plain 2 2 VEX_Vpackssdw_ymm_ymm_ymmm256 EVEX_Vpackssdw_zmm_k1z_zmm_zmmm512b32;
    PACKUSWB = Plain 2 2 VEX_Vpackuswb_ymm_ymm_ymmm256 EVEX_Vpackuswb_zmm_k1z_zmm_zmmm512;
    PSHUFB = Plain 2 2 VEX_Vpshufb_ymm_ymm_ymmm256 EVEX_Vpshufb_zmm_k1z_zmm_zmmm512;
    PSHUFD = Plain 2 2 VEX_Vpshufd_ymm_ymmm256_imm8 EVEX_Vpshufd_zmm_k1z_zmmm512b32_imm8;
    SHUFPS = Plain 2 2 VEX_Vshufps_ymm_ymm_ymmm256_imm8 EVEX_Vshufps_zmm_k1z_zmm_zmmm512b32_imm8;
    PERMD = Plain 6 4 VEX_Vpermd_ymm_ymm_ymmm256 EVEX_Vpermd_zmm_k1z_zmm_zmmm512b32;
    PERMQ = Plain 5 4 VEX_Vpermq_ymm_ymmm256_imm8 EVEX_Vpermq_zmm_k1z_zmmm512b64_imm8;

    MOVD = Quarter 8 3 VEX_Vmovd_xmm_rm32 EVEX_Vmovd_xmm_rm32;
    MOVQ = Quarter 8 3 VEX_Vmovq_xmm_xmmm64 EVEX_Vmovq_xmm_xmmm64;
    MOVUPS = Quarter 8 3 VEX_Vmovups_xmm_xmmm128 EVEX_Vmovups_xmm_k1z_xmmm128;
    PINSRD = Quarter 1 3 VEX_Vpinsrd_xmm_xmm_rm32_imm8 EVEX_Vpinsrd_xmm_xmm_rm32_imm8;
    MOVHPS = Quarter 1 3 VEX_Vmovhps_xmm_xmm_m64 EVEX_Vmovhps_xmm_xmm_m64;
    INSERT = Insert 2 2 VEX_Vinsertf128_ymm_ymm_xmmm128_imm8 EVEX_Vinsertf32x4_zmm_k1z_zmm_xmmm128_imm8;
}
