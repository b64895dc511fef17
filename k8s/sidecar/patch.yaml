apiVersion: apps/v1
kind: Deployment # or a StatefulSet: the target in kustomization.yaml decides
metadata:
  name: chosen-by-label
spec:
  template:
    metadata:
      labels:
        sluice: sidecar
    spec:
      containers:
        - name: sluice
          image: sluice
          env:
            - name: SLUICE_CONFIG
              value: /etc/sluice/sluice.yaml
            - name: SLUICE_STATE_DIR
              value: /var/lib/sluice
            # Unless the Secret below has a SLUICE_ADMIN_TOKEN, Sluice puts a random token in this file.
            - name: ADMIN_TOKEN_FILE
              value: /var/lib/sluice/admin-token
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: { name: sluice-redis, key: password }
          envFrom:
            - secretRef: { name: sluice-admin, optional: true }
          ports:
            - { name: sluice, containerPort: 7447 }
            - { name: sluice-admin, containerPort: 9464 }
          startupProbe:
            httpGet: { path: /healthz, port: sluice-admin }
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: sluice-admin }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: sluice-admin }
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # New clients still arrive until the load balancer has heard that the pod is going.
            preStop:
              sleep: { seconds: 5 }
          resources:
            # No CPU limit: a throttled proxy delays every client, just when a flood comes.
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
            seccompProfile: { type: RuntimeDefault }
          volumeMounts:
            # No subPath: the kubelet never updates such a mount.
            - { name: sluice-config, mountPath: /etc/sluice, readOnly: true }
            - { name: sluice-state, mountPath: /var/lib/sluice }
      volumes:
        - name: sluice-config
          configMap: { name: sluice }
        # Lasts as long as the pod. ../state-volume replaces it, and so does a StatefulSet's claim of this name.
        - name: sluice-state
          emptyDir: {}
