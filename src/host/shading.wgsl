#ifdef VANTAGE_WIREFRAME

// It reads nothing, so it fits behind any vertex shader.
@fragment
fn fragment() -> @location(0) vec4<f32> {
    return unpack4x8unorm(#{VANTAGE_WIRE_COLOR}u);
}

#else

#import bevy_pbr::forward_io::VertexOutput

#ifdef VANTAGE_STANDARD_MATERIAL
#import bevy_pbr::{
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::alpha_discard,
}
#endif

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
#ifdef VANTAGE_STANDARD_MATERIAL
    let surface = pbr_input_from_standard_material(in, is_front);
    let color = alpha_discard(surface.material, surface.material.base_color);
    let normal = surface.N;
#else
    let normal = in.world_normal;
#endif

#ifdef VANTAGE_UNLIT
    let unlit = vec4(color.rgb + saturate(surface.material.emissive.rgb), color.a);
#ifdef PREMULTIPLY_ALPHA
    return bevy_pbr::pbr_functions::premultiply_alpha(surface.material.flags, unlit);
#else
    return unlit;
#endif
#else
    // The target encodes it again, so that an axis reads as its usual colour.
    let direction = normal / max(length(normal), 1e-6);
    return vec4(pow(saturate(direction * 0.5 + 0.5), vec3(2.2)), 1.0);
#endif
}

#endif
