// The cosmology in the literal programs, fitted or fixed.
real omega_m = size(omega_m_free) ? omega_m_free[1] : 0;
real w = size(w_free) ? w_free[1] : -1;
real wa = size(wa_free) ? wa_free[1] : 0;
