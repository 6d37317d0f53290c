//! `#[builtin]`: derives a runtime function's descriptor and C entry point from its signature.

use proc_macro::TokenStream;
use proc_macro2::TokenStream as Tokens;
use quote::{ToTokens, format_ident, quote};
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{FnArg, Ident, ItemFn, Lifetime, ReturnType, Token, Type, parse_macro_input};

/// Makes `fn name(m: &mut Machine, ..)` callable from BASIC as the static `NAME`.
///
/// The attribute's arguments are fields of `basc_rt::Effects` to set.
#[proc_macro_attribute]
pub fn builtin(effects: TokenStream, item: TokenStream) -> TokenStream {
    let effects = parse_macro_input!(effects with Punctuated::<Ident, Token![,]>::parse_terminated);
    let effects = effects.iter();
    let function = parse_macro_input!(item as ItemFn);
    let name = &function.sig.ident;
    let descriptor = Ident::new(&name.to_string().to_uppercase(), name.span());
    let docs = function.attrs.iter().filter(|attribute| attribute.path().is_ident("doc"));

    let types: Vec<Type> = function.sig.inputs.iter().skip(1).map(parameter_type).collect();
    let result = match &function.sig.output {
        ReturnType::Default => quote!(()),
        ReturnType::Type(_, ty) => without_lifetimes(ty).into_token_stream(),
    };
    let positions = 0..types.len();
    let entry_point = entry_point(name, &types);

    quote! {
        #[inline]
        #function

        #(#docs)*
        pub static #descriptor: crate::Builtin = crate::Builtin {
            symbol: concat!(module_path!(), "::", stringify!(#name)),
            parameters: &[#(<#types as crate::builtin::Parameter>::KIND),*],
            result: <#result as crate::builtin::Outcome>::KIND,
            fallible: <#result as crate::builtin::Outcome>::FALLIBLE,
            effects: crate::Effects { #(#effects: true,)* ..crate::Effects::NONE },
            call: |machine, _arguments| {
                let outcome = #name(
                    machine,
                    #(crate::builtin::Parameter::from_argument(_arguments[#positions])),*
                );
                crate::builtin::Outcome::into_value(outcome, machine)
            },
        };

        #entry_point
    }
    .into()
}

/// The function that generated code calls. Every argument is one or two 64-bit words.
fn entry_point(name: &Ident, types: &[Type]) -> Tokens {
    let mut words = Vec::new();
    let mut arguments = Vec::new();
    let kinds = quote!(&[#(<#types as crate::builtin::Parameter>::KIND),*]);
    for (position, ty) in types.iter().enumerate() {
        let (first, second) = (format_ident!("a{position}"), format_ident!("b{position}"));
        let spelling = ty.to_token_stream().to_string();
        let is_wide = ["u8", "Num", "Operand"].iter().any(|wide| spelling.contains(wide));
        words.push(first.clone());
        let second = if is_wide {
            words.push(second.clone());
            second.into_token_stream()
        } else {
            quote!(0)
        };
        arguments.push(quote! {{
            const { assert!((<#ty as crate::builtin::Parameter>::KIND.words() == 2) == #is_wide) };
            let mut argument = crate::abi::argument::<#ty>(#first, #second);
            if const { crate::builtin::changes_variables(#kinds) } {
                argument = crate::abi::detach(argument);
            }
            crate::builtin::Parameter::from_argument(argument)
        }});
    }
    let names: Vec<Ident> = (0..types.len()).map(|n| format_ident!("argument{n}")).collect();
    quote! {
        const _: () = {
            #[unsafe(export_name = concat!(module_path!(), "::", stringify!(#name)))]
            unsafe extern "C" fn entry_point(#(#words: u64),*) -> u64 {
                // SAFETY: the code generator passes the words that the descriptor asks for, on
                // the one thread that runs the program.
                unsafe {
                    #(let #names = #arguments;)*
                    crate::abi::finish(#name(crate::abi::machine(), #(#names),*))
                }
            }
        };
    }
}

fn parameter_type(parameter: &FnArg) -> Type {
    match parameter {
        FnArg::Typed(typed) => without_lifetimes(&typed.ty),
        FnArg::Receiver(receiver) => (*receiver.ty).clone(),
    }
}

/// The type with its lifetimes left to inference, since the descriptor cannot name them.
fn without_lifetimes(ty: &Type) -> Type {
    struct Eraser;
    impl VisitMut for Eraser {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            *lifetime = Lifetime::new("'_", lifetime.span());
        }
    }
    let mut ty = ty.clone();
    Eraser.visit_type_mut(&mut ty);
    ty
}
