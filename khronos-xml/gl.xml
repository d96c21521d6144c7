<?xml version="1.0" encoding="UTF-8"?>
<!-- Additions to the gl.xml of the khronos_api crate. -->
<registry>
  <!-- Commands newer than that file. None is offered, so only the names matter. -->
  <commands namespace="GL">
    <command><proto>void <name>glAsyncCopyBufferSubDataNVX</name></proto></command>
    <command><proto>void <name>glAsyncCopyImageSubDataNVX</name></proto></command>
    <command><proto>void <name>glClientWaitSemaphoreui64NVX</name></proto></command>
    <command><proto>void <name>glCreateProgressFenceNVX</name></proto></command>
    <command><proto>void <name>glDepthRangeArraydvNV</name></proto></command>
    <command><proto>void <name>glDepthRangeIndexeddNV</name></proto></command>
    <command><proto>void <name>glFramebufferParameteriMESA</name></proto></command>
    <command><proto>void <name>glGetFramebufferParameterivMESA</name></proto></command>
    <command><proto>void <name>glMulticastScissorArrayvNVX</name></proto></command>
    <command><proto>void <name>glMulticastViewportArrayvNVX</name></proto></command>
    <command><proto>void <name>glMulticastViewportPositionWScaleNVX</name></proto></command>
    <command><proto>void <name>glSignalSemaphoreui64NVX</name></proto></command>
    <command><proto>void <name>glUploadGpuMaskNVX</name></proto></command>
    <command><proto>void <name>glWaitSemaphoreui64NVX</name></proto></command>
  </commands>
  <extensions>
    <extension name="GL_FERRO_texture_compression_1d" supported="gl|glcore"/>
  </extensions>
</registry>
